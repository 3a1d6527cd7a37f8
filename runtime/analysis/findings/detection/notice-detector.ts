import type { Notice } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { FaultSite } from '../definition.js';
import type { CacheDetector, CacheStats, Evidence } from './detector.js';

const MAX_NOTICES = 5;

/** The evidence of a fault that the page detects itself, and reports as notices. */
export interface NoticeEvidence<Kind extends string> extends Evidence {
  type: Kind;
  count: number;
  /** The latest few distinct ones. */
  notices: { message: string; key: KeyId | undefined; event: number }[];
}

/** Collects the notices of one topic into one finding. */
export class NoticeDetector<Topic extends Notice['topic']> implements CacheDetector<NoticeEvidence<Topic>> {
  readonly #topic: Topic;
  readonly #isSuspected: (stats: CacheStats) => boolean;
  #evidence: NoticeEvidence<Topic> | undefined;

  constructor(topic: Topic, isSuspected: (stats: CacheStats) => boolean = () => false) {
    this.#topic = topic;
    this.#isSuspected = isSuspected;
  }

  onNotice({ topic, message }: Notice, key: KeyId | undefined, index: number): void {
    if (topic !== this.#topic) return;
    const { count = 0, notices = [] } = this.#evidence ?? {};
    const others = notices.filter((notice) => notice.message !== message || notice.key !== key);
    this.#evidence = {
      type: this.#topic,
      count: count + 1,
      notices: [...others, { message, key, event: index }].slice(-MAX_NOTICES),
    };
  }

  getEvidence(stats: CacheStats): NoticeEvidence<Topic> | undefined {
    return this.#evidence && { ...this.#evidence, suspected: this.#isSuspected(stats) };
  }

  protected clearEvidence(): void {
    this.#evidence = undefined;
  }
}

/** Returns a `findFaultSite` that pauses at the `on` event of the latest notice's key. */
export function pauseAtNotice(on: FaultSite['breakpoint']['on']) {
  return ({ notices }: NoticeEvidence<string>, _calls: unknown, cache: number): FaultSite | undefined => {
    const { key, event = -1 } = notices.at(-1) ?? {};
    return key === undefined ? undefined : { call: { cache, key, event }, breakpoint: { on, key } };
  };
}
