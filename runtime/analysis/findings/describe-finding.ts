import type { CacheDescriptor, SourceLocation } from '../../protocol/events.js';
import { formatKeyLabel, type KeyId } from '../../protocol/key-id.js';
import { DistinctLabels, LabelTruncator } from '../formatting/index.js';
import { type CallReference, createMissSite, type FaultSite } from './definition.js';
import type { CallFormatter, FindingMessage } from './message.js';
import { type Finding, getDefinition } from './registry.js';

const MAX_LABEL_LENGTH = 100;
const MAX_COMPARED_LABELS = 50;

/** Returns the message that the panel, `findings()` and the command share. */
export function describeFinding(
  finding: Finding,
  caches: ReadonlyMap<number, CacheDescriptor>,
): FindingMessage {
  const meta = caches.get(finding.cache) as CacheDescriptor;
  const getCache = (cacheId = meta.id): CacheDescriptor => caches.get(cacheId) ?? meta;
  const listComparedCalls = (): CallReference[] => listFindingCalls(finding).slice(0, MAX_COMPARED_LABELS);
  const labels = new DistinctLabels(() =>
    listComparedCalls().map(({ cache, key, args = key }) => [getCache(cache), args]),
  );
  const formatFullLabel: CallFormatter = ({ cache, key, args = key }) =>
    labels.getLabel(getCache(cache), args);
  // Truncated labels must still differ from each other.
  const abridger = new LabelTruncator(() => listComparedCalls().map(formatFullLabel));
  return getDefinition(finding).describe(finding, meta, (call) =>
    abridger.truncateLabel(formatFullLabel(call), MAX_LABEL_LENGTH),
  );
}

const VERIFICATION_PREFIXES = { proven: 'Proven by Verify at ', cleared: 'Cleared by Verify: ' };

/** Returns one sentence for each notice of a finding that the page reported, and for what Verify showed of it. */
export function formatNotices(finding: Finding, meta: CacheDescriptor): string[] {
  const formatNotice = ({ key, message }: { key: KeyId | undefined; message: string }): string =>
    `${key === undefined ? '' : `${formatKeyLabel(meta, key)}: `}${message.replace(/\.$/, '')}.`;
  const { verification } = finding;
  return [
    ...('notices' in finding ? finding.notices : []).map(formatNotice),
    ...(verification ? [`${VERIFICATION_PREFIXES[verification.outcome]}${formatNotice(verification)}`] : []),
  ];
}

export function listFindingCalls(finding: Finding): CallReference[] {
  const { cache } = finding;
  const examples = 'examples' in finding ? finding.examples : [];
  return (
    getDefinition(finding).listCalls?.(finding, cache) ?? examples.map((example) => ({ ...example, cache }))
  );
}

export function findFaultSite(finding: Finding): FaultSite | undefined {
  const definition = getDefinition(finding);
  const calls = listFindingCalls(finding);
  return definition.findFaultSite
    ? definition.findFaultSite(finding, calls, finding.cache)
    : createMissSite(calls[0]);
}

/** Returns the index of the event after which the cache's entries show the fault, or -1. */
export function getFaultEvent(finding: Finding): number {
  return getDefinition(finding).getFaultEvent?.(finding) ?? -1;
}

/** Returns the line of the fault if it is known, or else the line that creates the cache. */
export function getFindingLocation(finding: Finding, meta: CacheDescriptor): SourceLocation | undefined {
  const definition = getDefinition(finding);
  const location = definition.getLocation?.(finding, meta) ?? meta.place;
  const line = definition.getLine?.(finding);
  return location && line !== undefined ? { ...location, line, column: 1 } : location;
}
