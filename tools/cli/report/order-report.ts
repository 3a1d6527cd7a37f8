import { DistinctLabels, LabelTruncator } from '../../../runtime/analysis/formatting/index.js';
import {
  computeBrokenList,
  formatDefect,
  formatOrder,
  hasRecencyOrder,
  inferPolicy,
} from '../../../runtime/analysis/list/index.js';
import type { CacheDescriptor, KeyId } from '../../../runtime/protocol/index.js';
import type { CacheState } from '../../../runtime/replay/index.js';
import type { OrderReport } from './report.js';

const MAX_LABEL_LENGTH = 24;
const MAX_COMPARED_LABELS = 50;

/** Describes the final list of a hand-written cache class, as the panel draws it. Undefined for any other cache. */
export function createOrderReport(meta: CacheDescriptor, head: CacheState): OrderReport | undefined {
  const policy = inferPolicy(meta, head);
  if (!meta.methods || policy === undefined) return undefined;
  const list = computeBrokenList(head);
  const keys = list.nodes.slice(0, MAX_COMPARED_LABELS).map(({ key }) => key);
  const labels = new DistinctLabels(() => keys.map((key) => [meta, key]));
  const truncator = new LabelTruncator(() => keys.map((key) => labels.getLabel(meta, key)));
  const formatKey = (key: KeyId): string =>
    truncator.truncateLabel(labels.getLabel(meta, key), MAX_LABEL_LENGTH);
  return {
    policy,
    list: head.status === 'known' && hasRecencyOrder(meta, head) ? formatOrder(list, formatKey) : undefined,
    defects: list.defects.map((defect) => formatDefect(defect, meta, formatKey)),
    defectCount: list.defects.length + list.omittedCount,
  };
}
