// The part of `key-too-narrow` that the page detects: see capture/tables/caller-monitor.ts.

import type { Notice } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { formatPlural } from '../../formatting/quantities.js';
import type { FindingMessage } from '../message.js';
import type { CacheDetector, CacheStats } from './detector.js';
import { NoticeDetector, type NoticeEvidence } from './notice-detector.js';

export type InputCollisionEvidence = NoticeEvidence<'key-too-narrow'>;

export class InputCollisionDetector implements CacheDetector<InputCollisionEvidence> {
  readonly #proven = new NoticeDetector('ambiguous-key');
  readonly #suspected = new NoticeDetector('omitted-input', () => true);

  onNotice(notice: Notice, key: KeyId | undefined, index: number): void {
    this.#proven.onNotice(notice, key, index);
    this.#suspected.onNotice(notice, key, index);
  }

  getEvidence(stats: CacheStats): InputCollisionEvidence | undefined {
    const evidence = this.#proven.getEvidence(stats) ?? this.#suspected.getEvidence(stats);
    return evidence && { ...evidence, type: 'key-too-narrow' };
  }
}

export function describeInputCollision({ count, suspected }: InputCollisionEvidence): FindingMessage {
  const evidence = `At least ${formatPlural(count, 'hit')} returned a value that was computed from other inputs.`;
  return suspected
    ? {
        title: 'Key collision: the key omits an input of the cached value',
        evidence: `${evidence} That is a bug unless the value is the same for both.`,
        fix: 'Put every input that the value depends on into the key, or do not cache a value that belongs to one user:',
        code: 'const key = JSON.stringify([url, userId]);',
      }
    : {
        title: 'Key collision: the key does not distinguish its parts',
        evidence,
        fix: 'Build the key so that its parts cannot run together:',
        code: 'const key = JSON.stringify([a, b]);',
      };
}
