import {
  detectLayout,
  inferKeyColumn,
  inferSizeColumn,
  type Layout,
  type ReadOptions,
} from '../../../../runtime/trace/access-log/index.js';
import type { LineBlock } from '../../../../runtime/trace/files/index.js';

const MAX_COLUMNS = 200;
const MAX_LABEL_LENGTH = 60;

export const WHOLE_LINE = 'line';

/** The values of the import form. A column is its index as a string, or '' if none is selected. */
export interface LogFormValues {
  column: string;
  sizeColumn: string;
  /** Undefined means that the header is detected. */
  header: boolean | undefined;
  allRows: boolean;
}

export interface LogColumns {
  /** The layout whose columns `labels` lists. */
  layout: Layout;
  labels: string[];
  /** Set if the lines are detected as complete keys, but can also be split at spaces. */
  delimiter: string | undefined;
}

export function getLogColumns(start: LineBlock, header: boolean | undefined): LogColumns {
  const detected = detectLayout(start, { header });
  const spaced =
    detected.format === 'one key per line' ? detectLayout(start, { header, delimiter: ' ' }) : detected;
  const layout = spaced.width > 1 ? spaced : detected;
  const labels = Array.from({ length: Math.min(layout.width, MAX_COLUMNS) }, (_, index) =>
    (layout.header?.[index] || `Column ${index + 1} (${layout.sample[0]?.[index] ?? ''}, …)`).slice(
      0,
      MAX_LABEL_LENGTH,
    ),
  );
  return { layout, labels, delimiter: layout === detected ? undefined : ' ' };
}

export function getDefaultFormValues(start: LineBlock): LogFormValues {
  const { layout, delimiter } = getLogColumns(start, undefined);
  return {
    column: delimiter ? WHOLE_LINE : String(inferKeyColumn(layout) ?? ''),
    sizeColumn: String(delimiter ? '' : (inferSizeColumn(layout) ?? '')),
    header: undefined,
    allRows: false,
  };
}

export function toReadOptions(
  { column, sizeColumn, header, allRows }: LogFormValues,
  columns: LogColumns,
): ReadOptions {
  const { layout, delimiter } = columns;
  if (column === WHOLE_LINE) return { header, wholeLine: delimiter === undefined };
  const index = Number(column);
  return {
    // An explicit index can change format detection, so the inferred column is not passed.
    column: delimiter === undefined && index === inferKeyColumn(layout) ? undefined : index,
    sizeColumn: sizeColumn === '' ? undefined : Number(sizeColumn),
    header,
    delimiter,
    allRows,
  };
}
