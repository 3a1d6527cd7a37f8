import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';

const MAX_EXAMPLES = 5;
const MAX_KEYS = 1024;

/** A key that exhibits a finding, the number of times that it did, and the index of its latest such event. */
export interface Example {
  key: KeyId;
  count: number;
  event: number;
}

/** Returns the most frequent examples, in one pass. */
export function selectTopExamples(examples: Iterable<Example>): Example[] {
  const top: Example[] = [];
  for (const { key, count, event } of examples) {
    if (count <= (top[MAX_EXAMPLES - 1]?.count ?? 0)) continue;
    top.push({ key, count, event });
    top.sort((a, b) => b.count - a.count).splice(MAX_EXAMPLES);
  }
  return top;
}

export interface RepeatSummary {
  /** The number of redundant computations. */
  repeats: number;
  examples: Example[];
}

/** Counts redundant computations, in total and for each of the first MAX_KEYS keys. */
export class RepeatCounter {
  count = 0;
  readonly #examples = new Map<KeyId, Example>();

  add(key: KeyId, event: number): void {
    this.count++;
    const count = this.#examples.get(getKeyIdentity(key))?.count ?? 0;
    if (count > 0 || this.#examples.size < MAX_KEYS)
      this.#examples.set(getKeyIdentity(key), { key, count: count + 1, event });
  }

  summarize(): RepeatSummary {
    return { repeats: this.count, examples: selectTopExamples(this.#examples.values()) };
  }
}
