import {
  type PageMessage,
  PROTOCOL_VERSION,
  UNWATCHED_REASONS,
  type UnwatchedReason,
} from '../../../../runtime/protocol/index.js';
import type { Frame } from './transport.js';

export interface RuntimeVersion {
  protocol: number;
  packageVersion: string;
}

/** The only release whose hello has no `version`. */
const FIRST_RELEASE = '0.1.0';

export interface UnreadableSource {
  reason: 'version-mismatch' | UnwatchedReason;
  version: RuntimeVersion;
  worker: string | undefined;
}

/** Tracks the sources whose caches the panel cannot show, with the reason for each. */
export class UnreadableSources {
  list: readonly UnreadableSource[] = [];
  readonly #byAddress = new Map<string, UnreadableSource & { frameId: string }>();

  constructor(readonly maxSources: number) {}

  /** Returns whether `message` is from an unreadable source. */
  handleMessage(frame: Frame, message: PageMessage): boolean {
    if (message.type === 'bye' && this.#byAddress.delete(message.source)) {
      this.#publish();
      return true;
    }
    if (message.type !== 'hello') return false;
    const isMismatch = message.lruLens !== PROTOCOL_VERSION;
    const reason = isMismatch
      ? 'version-mismatch'
      : UNWATCHED_REASONS.find((known) => known === message.unwatched);
    if (reason === undefined) return false;
    if (!this.#byAddress.has(message.source) && this.#byAddress.size < this.maxSources) {
      this.#byAddress.set(message.source, {
        reason,
        version: {
          protocol: message.lruLens,
          packageVersion: message.version?.slice(0, 60) ?? FIRST_RELEASE,
        },
        worker: message.worker?.slice(0, 60),
        frameId: frame.id,
      });
      this.#publish();
    }
    return true;
  }

  handleFrameClosed(frame: Frame): void {
    for (const [address, { frameId }] of this.#byAddress) {
      if (frame.top || frameId === frame.id) this.#byAddress.delete(address);
    }
    this.#publish();
  }

  #publish(): void {
    this.list = [...this.#byAddress.values()];
  }
}
