// An export replaces each credential with a numbered placeholder. The numbers are local to one file.

export const PLACEHOLDER: RegExp = /«masked-\d+»/g;

export function createPlaceholder(number: number): string {
  return `«masked-${number}»`;
}

export function hasPlaceholder(text: unknown): boolean {
  return typeof text === 'string' && text.includes('«masked-');
}

/** Whether two texts from different files can be equal, with each placeholder read as a wildcard. */
export function matchesMaskedText(a: unknown, b: unknown): boolean {
  return a === b || matchesPattern(a, b) || matchesPattern(b, a);
}

function matchesPattern(pattern: unknown, value: unknown): boolean {
  if (!hasPlaceholder(pattern)) return false;
  const text = String(value);
  const [prefix, ...segments] = String(pattern).split(PLACEHOLDER);
  const suffix = segments.pop() ?? '';
  let offset = prefix.length;
  for (const segment of segments) {
    const index = text.indexOf(segment, offset);
    if (index < 0) return false;
    offset = index + segment.length;
  }
  return text.startsWith(prefix) && text.slice(offset).endsWith(suffix);
}
