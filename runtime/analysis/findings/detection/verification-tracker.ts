// Applies what Verify found without the cache to the findings that suspect the cache of a wrong result.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent, Notice } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { DIFFERENCE_TOPICS } from '../../../protocol/verification.js';
import type { CacheHooks, Evidence, VerificationEvidence } from './detector.js';

const ANY_DIFFERENCE: readonly Notice['topic'][] = Object.values(DIFFERENCE_TOPICS);
/** A wrong layout or a mutation can give any call a wrong result, but not by way of its closure. */
const ENTRY_FAULTS = ANY_DIFFERENCE.filter((topic) => topic !== DIFFERENCE_TOPICS.closure);

/** By kind of finding, the differences that it explains. */
const EXPLAINED_TOPICS: Record<string, readonly Notice['topic'][] | undefined> = {
  'key-too-narrow': [DIFFERENCE_TOPICS.arguments],
  'shared-row': ENTRY_FAULTS,
  'outside-table': ENTRY_FAULTS,
  'narrow-cell': ENTRY_FAULTS,
  'inherited-key': ENTRY_FAULTS,
  'mutated-result': [DIFFERENCE_TOPICS.unknown],
};

/** A cell that drops or converts a write does so with the cache bypassed too, so equal results do not clear it. */
const CLEARABLE_KINDS = new Set(['key-too-narrow', 'shared-row', 'mutated-result']);

export function isDifferenceTopic(topic: Notice['topic']): boolean {
  return ANY_DIFFERENCE.includes(topic);
}

/** Keeps the result of the last complete comparison of one cache's calls with and without it. */
export class VerificationTracker implements CacheHooks {
  #result: (VerificationEvidence & { topic: Notice['topic'] }) | undefined;
  /** Verify sees only the present entries, and a finding may be about a former one. */
  #hasLostEntries = false;

  get hasResult(): boolean {
    return this.#result !== undefined;
  }

  onNotice({ topic, message }: Notice, key: KeyId | undefined, event: number): void {
    if (isDifferenceTopic(topic)) this.#result = { outcome: 'proven', topic, message, key, event };
    else if (topic === 'uncached-agrees')
      this.#result = this.#hasLostEntries ? undefined : { outcome: 'cleared', topic, message, key, event };
  }

  /** A later call has not been checked. */
  onAccess(): void {
    if (this.#result?.outcome === 'cleared') this.#result = undefined;
  }

  onEntryChange({ code }: CacheEvent): void {
    this.#hasLostEntries ||= Code.isRemoval(code & Code.KIND_BITS);
  }

  onCacheChange({ code }: CacheEvent): void {
    this.#hasLostEntries ||= (code & Code.KIND_BITS) === Code.CLEAR;
  }

  /** A finding that explains the difference is proven, and replaces `stale`. If all calls agree, a suspected one is cleared. */
  apply(evidenceList: Evidence[]): Evidence[] {
    if (this.#result === undefined) return evidenceList;
    const { topic, ...verification } = this.#result;
    if (verification.outcome === 'cleared')
      return evidenceList.map((evidence) =>
        evidence.suspected && CLEARABLE_KINDS.has(evidence.type) ? { ...evidence, verification } : evidence,
      );
    const explains = ({ type }: Evidence): boolean => EXPLAINED_TOPICS[type]?.includes(topic) === true;
    // A faulty layout also makes calls with other arguments collide.
    const cause =
      evidenceList.find((evidence) => explains(evidence) && evidence.type !== 'key-too-narrow') ??
      evidenceList.find(explains);
    // A table that is shared between inputs is the cause of the key collisions too.
    if (topic === DIFFERENCE_TOPICS.closure)
      return evidenceList.filter(({ type, suspected }) => type !== 'key-too-narrow' || !suspected);
    if (cause === undefined) return evidenceList;
    return evidenceList
      .filter(({ type }) => type !== 'stale')
      .map((evidence) => (evidence === cause ? { ...evidence, suspected: false, verification } : evidence));
  }
}
