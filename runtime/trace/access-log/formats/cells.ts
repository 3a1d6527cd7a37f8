import Papa from 'papaparse';

const QUOTED = /^"[^"]*(?:""[^"]*)*"$/;

export function isQuoted(text: string): boolean {
  return text[0] === '"' && QUOTED.test(text);
}

export function unquote(text: string): string {
  return isQuoted(text) ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** Trims `cell`. The CSV parser keeps the quotes of a cell with a leading space, so this removes them. */
export function trimCell(cell: string): string {
  const text = cell.trim();
  return cell[0] === ' ' ? unquote(text) : text;
}

export function splitLine(line: string, delimiter: string): string[] {
  const [cells = []] = Papa.parse<string[]>(line, { delimiter, newline: '\n' }).data;
  return cells.map(trimCell);
}

export interface Rows {
  rows: string[][];
  /** The text of a last row whose quoted cell is not closed yet. */
  rest: string;
  /** The index of the first row with an unescaped quote in a quoted cell. */
  malformed: number | undefined;
}

/** Splits text that ends with a line break. */
export function splitRows(text: string, delimiter: string): Rows {
  const result: Papa.ParseResult<string[]> = new Papa.Parser({ delimiter, newline: '\n' }).parse(
    text,
    0,
    true,
  );
  return { rows: result.data, rest: text.slice(result.meta.cursor), malformed: result.errors[0]?.row };
}

const WORD = /"([^"\\]*(?:(?:\\.|"")[^"\\]*)*)"(?!\S)|\[[^[\]]*\](?!\S)|\S+/g;

/** Splits trimmed text at whitespace outside quotes and brackets. */
export function splitWords(text: string): string[] {
  if (!text.includes('"') && !text.includes('[')) return text.split(/\s+/);
  return Array.from(text.matchAll(WORD), ([word, quoted]) => quoted ?? word);
}

export function isNumeric(cell: string): boolean {
  return /^[-+$€£(]?\d[\d.,:/\sTZ+-]*[%)]?$/.test(cell);
}

/** Returns the most frequent value, the larger one in a tie, or 0 if `widths` is empty. */
export function findMode(widths: number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
