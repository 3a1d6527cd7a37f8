// Verify ran the function again, with its cache or without it, and a result differs from the cached one.

import { CLEAR, KIND_BITS, PENDING, PUT, RETURN } from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Notice, Preview } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { DIFFERENCE_TOPICS } from '../../../protocol/verification.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Call } from '../detection/call-stack.js';
import type { CacheDetector } from '../detection/detector.js';
import { type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';
import { isDifferenceTopic } from '../detection/verification-tracker.js';
import { type CallFormatter, type FindingMessage, formatLineSuffix } from '../message.js';

const MAX_RUNNING_CALLS = 1024;

/** A call that returned another value than it left in its entry. */
interface StoreMismatch {
  key: KeyId;
  stored: Preview | undefined;
  returned: Preview | undefined;
  line: number | undefined;
}

export interface StaleEvidence extends NoticeEvidence<'stale'> {
  /** The topic of the notice that says most about the cause. */
  topic: Notice['topic'];
  mismatch: StoreMismatch | undefined;
}

type TopicNotice = NoticeEvidence<'stale'>['notices'][number] & Pick<Notice, 'topic'>;

class StaleDetector implements CacheDetector<StaleEvidence> {
  /** Each run of Verify replaces the results of the previous one. */
  #staleEntry: TopicNotice | undefined;
  #difference: TopicNotice | undefined;
  #mismatch: StoreMismatch | undefined;
  /** By running call, the value that it stored last. Undefined unless the application's own code stores. */
  readonly #storedValues: Map<KeyId, Preview | undefined> | undefined;

  constructor(meta: CacheDescriptor) {
    if (getCacheOrigin(meta) === 'table') this.#storedValues = new Map();
  }

  onNotice({ topic, message }: Notice, key: KeyId | undefined, event: number): void {
    if (topic === 'stale' || topic === 'misread-entry') this.#staleEntry = { topic, message, key, event };
    else if (topic === 'verified') this.#staleEntry = undefined;
    else if (isDifferenceTopic(topic)) this.#difference = { topic, message, key, event };
    else if (topic === 'uncached-agrees') this.#difference = undefined;
  }

  onCacheChange({ code }: CacheEvent): void {
    if ((code & KIND_BITS) === CLEAR) this.#staleEntry = this.#difference = undefined;
  }

  onEntryChange({ code, key, value }: CacheEvent): void {
    if ((code & KIND_BITS) !== PUT || !this.#storedValues || this.#mismatch) return;
    // Entries that no call ends, such as base cases, must not accumulate.
    if (this.#storedValues.size >= MAX_RUNNING_CALLS) this.#storedValues.clear();
    this.#storedValues.set(getKeyIdentity(key as KeyId), value);
  }

  onCallEnd({ code, value: returned, fields }: CacheEvent, call: Call | undefined): void {
    if (!this.#storedValues || this.#mismatch || !call?.putCode || (code & (KIND_BITS | PENDING)) !== RETURN)
      return;
    const identity = getKeyIdentity(call.key);
    const stored = this.#storedValues.get(identity);
    if (this.#storedValues.delete(identity) && stored !== returned)
      this.#mismatch = { key: call.key, stored, returned, line: fields?.line };
  }

  getEvidence(): StaleEvidence | undefined {
    const [staleEntry, difference] = [this.#staleEntry, this.#difference];
    const main =
      difference && difference.topic !== DIFFERENCE_TOPICS.unknown ? difference : (staleEntry ?? difference);
    if (main === undefined) return undefined;
    // A difference for the same entry only repeats that it is stale.
    const notices = [
      main,
      ...(main === staleEntry && difference && difference.key !== main.key ? [difference] : []),
    ];
    return {
      type: 'stale',
      topic: main.topic,
      count: notices.length,
      notices: notices.map(({ message, key, event }) => ({ message, key, event })),
      mismatch: main.topic === 'stale' ? this.#mismatch : undefined,
      suspected: false,
    };
  }
}

const UNCACHED_EVIDENCE =
  'Verify ran the function without its cache. This is the smallest call whose result changed.';

const MESSAGES: Partial<Record<Notice['topic'], FindingMessage>> = {
  'misread-entry': {
    title: 'Wrong value returned: a hit does not return its entry',
    evidence:
      'Verify ran the function again. The stored result is right, but the lookup returns something else.',
    fix: 'On a hit, return the cell that the lookup tested: the same table, the same indexes in the same order, and get() for a Map.',
  },
  [DIFFERENCE_TOPICS.closure]: {
    title: 'Shared memo table: a call is served the result for another input',
    evidence: `${UNCACHED_EVIDENCE} Its entry was computed by another instance of the function, with other captured variables or another \`this\`.`,
    fix: 'The table outlives the input that it was filled for. Create it beside the function, so that each input has its own, or reset all of it for each input. If a captured variable changes within one input, put it in the key.',
  },
  [DIFFERENCE_TOPICS.arguments]: {
    title: 'Key collision: a call is served the result for other arguments',
    evidence: `${UNCACHED_EVIDENCE} Its entry was computed for other arguments.`,
    fix: 'Build the key from every argument that the result depends on, so that different arguments give different keys. If an argument is the whole input, use a new cache for each input instead.',
  },
  [DIFFERENCE_TOPICS['other-writer']]: {
    title: 'Wrong cached result: a call is served a value that it did not store',
    evidence: `${UNCACHED_EVIDENCE} Its entry was written by other code, or by a call with another key.`,
    fix: 'Check that the lookup and the store use the same key, with no variable of it changed in between, and that no other function uses this table.',
  },
  [DIFFERENCE_TOPICS.unknown]: {
    title: 'Wrong cached result: the cache changes what a call returns',
    evidence: UNCACHED_EVIDENCE,
    fix: 'Check that the key includes all the state that the result depends on, and that a hit returns what the miss returned.',
  },
};

function describeStaleEntry(
  { mismatch }: StaleEvidence,
  meta: CacheDescriptor,
  formatCall: CallFormatter,
): FindingMessage {
  if (mismatch) {
    const { stored, returned, line } = mismatch;
    return {
      title: 'Wrong value stored: a hit returns another result than the miss did',
      evidence: `${formatCall(mismatch)} stored ${stored}, but returned ${returned}${formatLineSuffix(line)}. Verify ran the function again, and its results differ from those of a hit.`,
      fix: 'Store the value that the function returns, after the last step that changes it.',
    };
  }
  const origin = getCacheOrigin(meta);
  const invalidate = origin === 'lru-lens' ? 'call cacheClear()' : 'clear the cache';
  const hitHint =
    origin === 'table' ? ' If no state has changed, check that a hit returns the cell that it tested.' : '';
  return {
    title: 'Stale entries: cached results are out of date',
    evidence: 'Verify ran the function again, and got different results.',
    fix: `The function reads state that is not in its key, and that state has changed. Pass it as an argument that is part of the key, or ${invalidate} whenever it changes.${hitHint}`,
  };
}

export const stale: FindingDefinition<StaleEvidence> = {
  kind: 'stale',
  scope: 'cache',
  createDetector: (meta) => new StaleDetector(meta),
  appliesToDependencies: true,
  findFaultSite: pauseAtNotice('hit'),
  describe: (evidence, meta, formatCall) =>
    MESSAGES[evidence.topic] ?? describeStaleEntry(evidence, meta, formatCall),
};
