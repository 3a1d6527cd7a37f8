import type { Measure } from '../../../../runtime/analysis/sizing/index.js';
import { parseSize } from '../../features/editing/cache-edits.js';

/** Parses the text of the Try field, or returns NaN. A weight may have decimals. */
export function parseTriedSize(text: string, measure: Measure): number {
  return measure === 'weight' && /^\d*\.\d+$/.test(text.trim()) ? Number(text) : parseSize(text);
}
