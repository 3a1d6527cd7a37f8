import type { Position } from '../compile/source-error.js';

const MAX_ENTRIES = 1000;
const MAX_CHARACTERS = 200_000;
/** A line that grows by partial writes is split at this length. */
const MAX_MERGED_CHARACTERS = 20_000;

export const OUTPUT_KINDS = ['log', 'warning', 'error', 'input', 'result', 'notice'] as const;

export interface OutputEntry {
  kind: (typeof OUTPUT_KINDS)[number];
  text: string;
  /** The line in the editor that the entry refers to. */
  line?: number | undefined;
  /** Where an error occurred in the compiled code, if the worker does not know its `line`. */
  position?: Position | undefined;
  /** The text has no final line break, so the next entry of the same kind continues it. */
  isPartial?: boolean | undefined;
}

/** The most recent output, within fixed limits. */
export class OutputBuffer {
  readonly entries: OutputEntry[] = [];
  /** The number of entries before `entries` that were discarded. */
  droppedCount = 0;
  #characterCount = 0;

  append(entry: OutputEntry): void {
    const { entries } = this;
    const last = entries.at(-1);
    let { text } = entry;
    if (text.length > MAX_CHARACTERS) text = `…${text.slice(1 - MAX_CHARACTERS)}`;
    if (
      last?.isPartial &&
      last.kind === entry.kind &&
      last.text.length + text.length <= MAX_MERGED_CHARACTERS
    ) {
      this.#characterCount -= last.text.length;
      text = last.text + text;
      entries.pop();
    }
    entries.push({ ...entry, text });
    this.#characterCount += text.length;
    while (entries.length > MAX_ENTRIES || (this.#characterCount > MAX_CHARACTERS && entries.length > 1)) {
      this.#characterCount -= entries.shift()?.text.length ?? 0;
      this.droppedCount++;
    }
  }

  /** Appends the content of another buffer. If that one dropped entries, all that precede them are dropped too. */
  merge({ entries, droppedCount }: Pick<OutputBuffer, 'entries' | 'droppedCount'>): void {
    if (droppedCount > 0) {
      this.droppedCount += droppedCount + this.entries.splice(0).length;
      this.#characterCount = 0;
    }
    for (const entry of entries) this.append(entry);
  }
}
