import { format, inspect } from 'node-inspect-extracted';
import type { OutputEntry } from './output-buffer.js';

/** The stack frames of the sandbox's own script, which is loaded from a blob URL. */
const SANDBOX_FRAME = /\n.*blob:null\/.*:\d+:\d+\)?/g;

function formatValues(...values: unknown[]): string {
  return format(...values).replace(SANDBOX_FRAME, '');
}

export function formatResult(value: unknown): string {
  return formatValues('%s', inspect(value));
}

function formatTable(data: object, columnNames?: string[]): string {
  const isRecord = (row: unknown): row is Record<string, unknown> => typeof row === 'object' && row !== null;
  const rows = (data instanceof Map || data instanceof Set ? [...data.entries()] : Object.entries(data)).map(
    ([index, row]): [string, Record<string, unknown>] => [
      format(index),
      isRecord(row) ? row : { Values: row },
    ],
  );
  const columns = columnNames ?? [...new Set(rows.flatMap(([, row]) => Object.keys(row)))];
  const formatCell = (value: unknown): string => inspect(value, { depth: 0, breakLength: Infinity });
  const cells = [
    ['(index)', ...columns],
    ...rows.map(([index, row]) => [
      index,
      ...columns.map((name) => (name in row ? formatCell(row[name]) : '')),
    ]),
  ];
  const widths = cells[0].map((_, column) =>
    cells.reduce((max, row) => Math.max(max, row[column].length), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join(' │ ')
        .trimEnd(),
    )
    .join('\n');
}

/** Creates a `console` that formats its arguments as Node's does. */
export function createConsole(write: (entry: OutputEntry) => void): Partial<Console> {
  const counts = new Map<string, number>();
  const startTimes = new Map<string, number>();
  let indentation = '';
  const createPrinter =
    (kind: OutputEntry['kind']) =>
    (...values: unknown[]): void => {
      const text = formatValues(...values);
      write({ kind, text: indentation ? text.replace(/^/gm, indentation) : text });
    };
  const [log, warn, error] = [createPrinter('log'), createPrinter('warning'), createPrinter('error')];

  function group(...values: unknown[]): void {
    if (values.length > 0) log(...values);
    indentation += '  ';
  }

  function timeLog(label = 'default', ...values: unknown[]): void {
    const startTime = startTimes.get(label);
    if (startTime === undefined) warn(`No such label '${label}' for console.time()`);
    else log('%s: %sms', label, (performance.now() - startTime).toFixed(1), ...values);
  }

  return {
    ...console,
    log,
    info: log,
    debug: log,
    trace: log,
    warn,
    error,
    group,
    groupCollapsed: group,
    groupEnd(): void {
      indentation = indentation.slice(2);
    },
    dir: (value, options) => log('%s', inspect(value, options)),
    table: (data, columnNames) =>
      log(
        '%s',
        typeof data === 'object' && data !== null ? formatTable(data, columnNames as string[]) : data,
      ),
    assert(condition?: unknown, ...values: unknown[]): void {
      if (!condition)
        error(values.length > 0 ? `Assertion failed: ${formatValues(...values)}` : 'Assertion failed');
    },
    count(label = 'default'): void {
      counts.set(label, (counts.get(label) ?? 0) + 1);
      log('%s: %d', label, counts.get(label));
    },
    countReset: (label = 'default') => void counts.delete(label),
    time: (label = 'default') => void startTimes.set(label, performance.now()),
    timeLog,
    timeEnd(label = 'default'): void {
      timeLog(label);
      startTimes.delete(label);
    },
  };
}
