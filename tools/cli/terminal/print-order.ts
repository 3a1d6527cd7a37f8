import { formatCount } from '../../../runtime/analysis/formatting/index.js';
import { POLICY_TEXTS } from '../../../runtime/analysis/list/index.js';
import type { OrderReport } from '../report/report.js';
import type { TextLayout } from './text-layout.js';

const MAX_DEFECTS = 3;

export function printOrder(
  layout: TextLayout,
  name: string,
  { policy, list, defects, defectCount }: OrderReport,
): void {
  const { name: policyName, rule } = POLICY_TEXTS[policy];
  layout.addParagraph([
    [name, 'bold'],
    ` · ${policyName}`,
    list === undefined ? [` · evicts ${rule}`, 'dim'] : ` · newest first: ${list}`,
    [defectCount > 0 ? ' · broken' : '', 'red'],
  ]);
  for (const defect of defects.slice(0, MAX_DEFECTS)) layout.addParagraph([defect], '  ');
  if (defectCount > MAX_DEFECTS)
    layout.addParagraph([[`and ${formatCount(defectCount - MAX_DEFECTS)} more`, 'dim']], '  ');
}
