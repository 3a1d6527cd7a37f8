import {
  describeFinding,
  type Finding,
  formatNotices,
  getFindingLocation,
} from '../../../runtime/analysis/findings/index.js';
import type { CacheDescriptor } from '../../../runtime/protocol/index.js';
import { toTraceFinding } from '../../../runtime/trace/access-log/index.js';
import type { FindingReport } from './report.js';

export function createFindingReport(
  finding: Finding,
  caches: ReadonlyMap<number, CacheDescriptor>,
): FindingReport {
  const meta = caches.get(finding.cache) as CacheDescriptor;
  const { title, evidence, details = [], fix, code } = describeFinding(finding, caches);
  return {
    ...toTraceFinding(finding, { caches }),
    place: getFindingLocation(finding, meta),
    title,
    evidence: [evidence, ...details, ...formatNotices(finding, meta)],
    advice: fix,
    code,
  };
}
