import { formatCompact, formatCount } from '../format/quantities.js';
import type { TextCell } from './grid-row.js';
import { DIGIT_WIDTH } from './text-width.js';

/** Uses compact notation if `text` exceeds `availableWidth`, since an ellipsis would hide the magnitude. */
export function createNumberCell(
  number: number,
  availableWidth: number,
  text: string = formatCount(number),
): TextCell {
  const commaCount = text.split(',').length - 1;
  const fits = (text.length - commaCount / 2) * DIGIT_WIDTH <= availableWidth;
  return fits || commaCount === 0 ? { text } : { text: formatCompact(number), title: text };
}
