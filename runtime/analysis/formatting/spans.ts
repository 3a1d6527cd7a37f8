/** A part of a label, from `from` up to but not including `to`. */
export type Span = [from: number, to: number];

const STRING_OR_BRACKET = /"(?:[^"\\]|\\.)*"|[[\]{}]/g;

/** Returns the spans outside the arrays and objects in `label`, with their brackets: `f(Array(9) [`, `], 2)`. */
export function findTopLevelSpans(label: string): Span[] {
  const spans: Span[] = [];
  let from = 0;
  let contentStart = 0;
  let depth = 0;
  for (const { 0: token, index } of label.matchAll(STRING_OR_BRACKET)) {
    if (token === '[' || token === '{') {
      if (depth++ === 0) contentStart = index + 1;
    } else if (token.length === 1 && depth > 0 && --depth === 0 && index > contentStart + 1) {
      spans.push([from, contentStart]);
      from = index;
    }
  }
  return [...spans, [from, label.length]];
}

/** Joins the `spans` of `label`, with `…` for each omitted span. */
export function joinSpans(label: string, spans: Span[]): string {
  const parts = spans.map(([from, to]) => (from > 0 ? '…' : '') + label.slice(from, to));
  return parts.join('') + (spans.at(-1)?.[1] === label.length ? '' : '…');
}
