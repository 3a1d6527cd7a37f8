// string-width and wrap-ansi compile `\p{RGI_Emoji}` when they load, which takes longer than starting Node.
import { eastAsianWidth } from 'get-east-asian-width';

/** Printable ASCII and the report's own symbols, each of which is one column wide. */
const NARROW_TEXT = /^[ -~·×µ–…→⇄∞≤≥─]*$/;

let segmenter: Intl.Segmenter | undefined;

function splitGraphemes(text: string): string[] {
  if (NARROW_TEXT.test(text)) return [...text];
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function measureGrapheme(grapheme: string): number {
  if (/\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u.test(grapheme)) return 2;
  const visible = grapheme.match(/[^\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{Me}\p{Mn}]/gu) ?? [];
  // Conjoining Hangul letters form one syllable block.
  const counted = /^[\u1100-\u11ff\uac00-\ud7ff]/.test(grapheme) ? visible.slice(0, 1) : visible;
  return counted.reduce((sum, character) => sum + eastAsianWidth(character.codePointAt(0) as number), 0);
}

/** Returns the terminal columns of `text`, which has no control characters or style sequences. */
export function measureWidth(text: string): number {
  if (NARROW_TEXT.test(text)) return text.length;
  return splitGraphemes(text).reduce((sum, grapheme) => sum + measureGrapheme(grapheme), 0);
}

/**
 * Returns the start and end offset of each line of `text`, wrapped at `maxWidth` columns. Lines break at spaces, which
 * belong to neither line, and inside a word only if it is wider than a line.
 */
export function findLineRanges(text: string, maxWidth: number): [start: number, end: number][] {
  const lines: [number, number][] = [];
  let lineWidth = 0;
  for (const { 0: word, index } of text.matchAll(/[^ ]+/g)) {
    const isSplit = measureWidth(word) > maxWidth;
    let start = index;
    for (const part of isSplit ? splitGraphemes(word) : [word]) {
      const line = lines.at(-1);
      const end = start + part.length;
      const width = measureWidth(part);
      lineWidth += start - (line?.[1] ?? start) + width;
      if (line && lineWidth <= maxWidth) line[1] = end;
      else {
        lines.push([start, end]);
        lineWidth = width;
      }
      start = end;
    }
  }
  return lines.length > 0 ? lines : [[0, 0]];
}
