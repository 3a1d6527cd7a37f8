import { formatExcerpt, TraceFileError } from '../../files/file-error.js';

const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

export function parseJson(text: string, line: number): unknown {
  // Quote long integers: rounding a 64-bit id to a double would merge distinct keys.
  const exact = /\d{16}/.test(text)
    ? text.replace(STRING_OR_LONG_INTEGER, (found) => (found[0] === '"' ? found : `"${found}"`))
    : text;
  try {
    return JSON.parse(exact);
  } catch {
    throw new TraceFileError(`${formatExcerpt(text.trim())} is not valid JSON.`, { line });
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

export function getField(item: unknown, path: string[]): string {
  let value = item;
  for (const name of path) value = isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  if (!isObject(value)) return String(value ?? '');
  try {
    return JSON.stringify(value);
  } catch {
    throw new TraceFileError('A key is nested too deeply to be read.');
  }
}
