import { createEmptyEvent } from '../../../protocol/events.js';
import type { Timeline } from '../../../replay/timeline.js';
import type { Chunk } from '../text-chunks.js';
import { Anonymizer } from './anonymizer.js';
import { CredentialMasker } from './credential-masker.js';
import type { Redactor, SerializeOptions } from './redactor.js';

const ITEMS_PER_CHUNK = 1024;

/**
 * Returns the redactor for the caches and events that `timeline` has now, or undefined if `options` disable
 * redaction. Masking reads them all first, and yields empty chunks meanwhile so that the panel stays responsive.
 */
export function* createRedactor(
  timeline: Timeline,
  options: SerializeOptions,
): Generator<Chunk, Redactor | undefined> {
  if (options.anonymize) return new Anonymizer();
  if (options.maskCredentials === false) return undefined;
  const masker = new CredentialMasker();
  const { log } = timeline;
  const { start, end } = log;
  let itemCount = 0;
  for (const meta of [...timeline.caches.values()]) {
    masker.collectCache(meta);
    const state = timeline.computeState(meta.id, start);
    if (state?.structure) masker.collectStructure(meta.id, state.structure);
    for (const entry of state?.status === 'known' ? state.toSnapshot().entries : []) {
      masker.collectEntry(meta.id, entry);
      if (++itemCount % ITEMS_PER_CHUNK === 0) yield { text: '', done: 0 };
    }
  }
  const event = createEmptyEvent();
  for (let index = start; index < end; index++) {
    masker.collectEvent(log.read(index, event));
    if (++itemCount % ITEMS_PER_CHUNK === 0) yield { text: '', done: 0 };
  }
  return masker;
}
