// Truncates labels so that they remain distinguishable. While the length allows, it keeps in order: the words
// where a label diverges from its neighbours, most similar neighbour first; its other rare words; and the
// surrounding text.

import { findTopLevelSpans, joinSpans, type Span } from './spans.js';

const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_]/u;
/** A one-word string includes its quotes, since a lone quote looks unterminated. An escape starts a new word. */
const WORD = new RegExp(
  `"${WORD_CHARACTER.source}{1,10}"|\\\\.${WORD_CHARACTER.source}*|${WORD_CHARACTER.source}+`,
  'gu',
);
/** Matches the words of an identifier: `selectCartTotal` has three. */
export const NAME_WORD = /\p{Lu}?[\p{Ll}\p{M}]+|\p{Lu}+(?!\p{Ll})|\p{N}+|\p{L}+/gu;
const CALL_NAME = /^[^\s("]+(?=\()/;
/** A longer word, such as a hash, is initially truncated to this length. */
const MAX_WORD_LENGTH = 12;
/** No rare word is added to this many spans, since many short spans such as `…0…5…6…7` are unreadable. */
const MAX_RARE_WORD_SPANS = 3;

/** The page joins the head and tail of a long string with this. Two tails are aligned within MAX_SHIFT characters. */
const TRUNCATION_MARKER = '"…"';
const MAX_SHIFT = 12;
/** Ends the label of a long string. A part of it says nothing about the key. */
const LENGTH_NOTE = / \([\d,]+ characters\)\)?$/;

function findWords(label: string, pattern: RegExp): Span[] {
  return Array.from(label.matchAll(pattern), ({ index, 0: word }) => [index, index + word.length]);
}

function isLowSurrogate(label: string, offset: number): boolean {
  return (label.charCodeAt(offset) & 0xfc00) === 0xdc00;
}

function findFirstDifference(label: string, other: string, from: number, shift: number): number {
  let offset = from;
  while (offset < label.length - 1 && label.charCodeAt(offset) === other.charCodeAt(offset + shift)) offset++;
  return offset;
}

/** Returns where `label` diverges from `other`. Tails of truncated strings are misaligned if their lengths differ. */
function findDivergenceOffset(label: string, other: string): number {
  const divergence = findFirstDifference(label, other, 0, 0);
  const markerOffset = label.lastIndexOf(TRUNCATION_MARKER, divergence - TRUNCATION_MARKER.length);
  if (markerOffset < 0 || divergence - markerOffset > MAX_SHIFT) return divergence;
  const from = markerOffset + TRUNCATION_MARKER.length + MAX_SHIFT;
  let best = from;
  for (let shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++)
    best = Math.max(best, findFirstDifference(label, other, from, shift));
  return best > from + MAX_SHIFT ? best : divergence;
}

/** Whether the span is the partial word after a TRUNCATION_MARKER, or the length of the truncated string. */
function isTruncationArtifact(label: string, [from, to]: Span): boolean {
  return label.endsWith(TRUNCATION_MARKER, from) || label.startsWith(' characters)', to);
}

/** The spans of one label that are selected so far. Each gap between them costs one `…`. */
class SpanSelection {
  spans: Span[] = [];

  constructor(
    readonly label: string,
    readonly maxLength: number,
  ) {}

  /** Returns false if the span does not fit, or adds nothing. */
  add(from: number, to: number): boolean {
    const { label } = this;
    // Replacing one character with `…` saves nothing.
    let start = from <= 1 ? 0 : from - Number(isLowSurrogate(label, from));
    let end = to >= label.length - 1 ? label.length : to + Number(isLowSurrogate(label, to));
    const spans: Span[] = [];
    for (const span of this.spans) {
      if (span[0] <= start && span[1] >= end) return false;
      if (span[1] < start - 1 || span[0] > end + 1) spans.push(span);
      else [start, end] = [Math.min(start, span[0]), Math.max(end, span[1])];
    }
    spans.push([start, end]);
    spans.sort((a, b) => a[0] - b[0]);
    const gaps =
      spans.length - 1 + Number(spans[0][0] > 0) + Number((spans.at(-1) as Span)[1] < label.length);
    if (spans.reduce((sum, span) => sum + span[1] - span[0], gaps) > this.maxLength) return false;
    this.spans = spans;
    return true;
  }
}

/** Truncates the labels of one list. The list is read lazily, when the first label needs truncation. */
export class LabelTruncator {
  readonly #readLabels: () => Iterable<string>;
  readonly #wordPattern: RegExp;
  #neighbours: { labels: string[]; wordCounts: Map<string, number> } | undefined;
  #topLevelTexts: string[] | undefined;

  /** @param neighbours The labels that a label must be distinguishable from. They may include the label itself. */
  constructor(neighbours: () => Iterable<string>, word: RegExp = WORD) {
    this.#readLabels = neighbours;
    this.#wordPattern = word;
  }

  /** Returns at most `maxLength` characters, with `…` for each omitted span. */
  truncateLabel(label: string, maxLength: number): string {
    return joinSpans(label, this.selectSpans(label, maxLength));
  }

  selectSpans(label: string, maxLength: number): Span[] {
    if (label.length <= maxLength) return [[0, label.length]];
    const topLevelSpans = this.#selectTopLevelSpans(label, maxLength);
    if (topLevelSpans) return topLevelSpans;
    const selection = new SpanSelection(label, maxLength);
    // The function's name is the same in every row, so arguments that fit are kept whole, and the name gets the rest.
    const nameLength = CALL_NAME.exec(label)?.[0].length ?? 0;
    const sharesName = (other: string): boolean => other.startsWith(label.slice(0, nameLength + 1));
    if (
      nameLength > 0 &&
      this.#getIndex().labels.every(sharesName) &&
      selection.add(nameLength, label.length)
    ) {
      for (let to = 3; to < nameLength && selection.add(0, to); to++);
      return selection.spans;
    }
    const words = findWords(label, this.#wordPattern);
    const findWord = (offset: number): Span =>
      words.find(([from, to]) => from <= offset && offset < to) ?? [offset, offset + 1];
    for (const divergence of this.#findDivergenceOffsets(label)) {
      const [from, to] = findWord(divergence);
      const start = to - from > MAX_WORD_LENGTH ? Math.max(from, divergence - 4) : from;
      if (selection.add(start, Math.min(to, start + MAX_WORD_LENGTH)) || selection.spans.length > 0) continue;
      if (from === divergence && maxLength > 2 && selection.add(from, Math.min(to, from + maxLength - 2)))
        continue;
      // The label must differ from its most similar neighbour by at least one character.
      for (
        let contextLength = 3;
        contextLength >= 0 && !selection.add(divergence - contextLength, divergence + 1);
        contextLength--
      );
    }
    for (const [from, to] of this.#findRareWords(label, words)) {
      if (selection.spans.length >= MAX_RARE_WORD_SPANS) break;
      selection.add(from, Math.min(to, from + MAX_WORD_LENGTH));
    }
    if (selection.spans.length === 0) {
      // With no distinguishing word, keep both ends: calls differ at their start, and URLs at their end.
      const spanLength = Math.floor(maxLength / 3);
      const lengthNote = LENGTH_NOTE.exec(label)?.[0] ?? '';
      if (lengthNote.length <= spanLength) {
        selection.add(0, spanLength);
        selection.add(label.length - spanLength, label.length);
      } else selection.add(0, maxLength - 1);
    }
    expandSelection(selection, findWord);
    return selection.spans;
  }

  /** Fragments of a large argument are uninformative, so keep only the top-level spans if they are unique. */
  #selectTopLevelSpans(label: string, maxLength: number): Span[] | undefined {
    const spans = label.length > 2 * maxLength ? findTopLevelSpans(label) : [];
    const { labels } = this.#getIndex();
    if (spans.length < 2 || labels.length < 2) return undefined;
    const [[, firstEnd], ...rest] = spans;
    const unnamed: Span = [Math.max(0, label.slice(0, firstEnd).indexOf('(')), firstEnd];
    const [lastStart] = spans.at(-1) as Span;
    const choices: Span[][] = [spans, [unnamed, ...rest], [[lastStart + 1, label.length]]];
    const fitting = choices.find((choice) => joinSpans(label, choice).length <= maxLength);
    if (!fitting || lastStart + 1 === label.length) return undefined;
    this.#topLevelTexts ??= labels.map((other) => joinSpans(other, findTopLevelSpans(other)));
    const visibleText = joinSpans(label, fitting).replace(/^…/, '');
    const isUnique = this.#topLevelTexts.every(
      (other, index) => labels[index] === label || !other.endsWith(visibleText),
    );
    return isUnique ? fitting : undefined;
  }

  /** Returns each offset where `label` first differs from a neighbour, in descending order. */
  #findDivergenceOffsets(label: string): number[] {
    const divergences = new Set<number>();
    for (const other of this.#getIndex().labels) {
      if (other !== label) divergences.add(findDivergenceOffset(label, other));
    }
    return [...divergences].sort((a, b) => b - a);
  }

  /** The words that most neighbours lack, the rarest first. */
  #findRareWords(label: string, words: Span[]): Span[] {
    const { labels, wordCounts } = this.#getIndex();
    if (labels.length < 2) return [];
    return words
      .filter((span) => !isTruncationArtifact(label, span))
      .map((span) => ({ span, count: wordCounts.get(label.slice(...span)) ?? 0 }))
      .filter(({ count }) => count <= labels.length / 2)
      .sort((a, b) => a.count - b.count)
      .map(({ span }) => span);
  }

  #getIndex(): { labels: string[]; wordCounts: Map<string, number> } {
    if (this.#neighbours) return this.#neighbours;
    const labels = [...new Set(this.#readLabels())];
    const wordCounts = new Map<string, number>();
    for (const label of labels) {
      for (const word of new Set(label.match(this.#wordPattern)))
        wordCounts.set(word, (wordCounts.get(word) ?? 0) + 1);
    }
    this.#neighbours = { labels, wordCounts };
    return this.#neighbours;
  }
}

/** Fills the remaining length with adjacent words, preferring the left context, which is more informative. */
function expandSelection(selection: SpanSelection, findWord: (offset: number) => Span): void {
  const { label } = selection;
  const isWordCharacter = (offset: number): boolean => WORD_CHARACTER.test(label[offset] ?? 'x');
  // Add one punctuation character beside a word, as in `/6?`. Add more only together with the next word.
  const extendLeft = ([from]: Span): boolean => {
    let offset = from - 1;
    if (!isWordCharacter(from)) while (offset > 0 && !isWordCharacter(offset)) offset--;
    return from > 0 && selection.add(findWord(offset)[0], from);
  };
  const extendRight = ([, to]: Span): boolean => {
    let offset = to;
    if (!isWordCharacter(to - 1)) while (offset < label.length - 1 && !isWordCharacter(offset)) offset++;
    return to < label.length && selection.add(to, findWord(offset)[1]);
  };
  const extendSpans = (extend: (span: Span) => boolean): boolean => selection.spans.filter(extend).length > 0;
  extendSpans(extendLeft);
  extendSpans(extendLeft);
  // Add the function name if it takes less than half of `maxLength`.
  const [, nameEnd] = findWord(0);
  const isCall = label[nameEnd] === '(';
  if (isCall && nameEnd < selection.maxLength / 2) selection.add(0, nameEnd + 1);
  while (
    Number(extendSpans(extendLeft)) + Number(extendSpans(extendLeft)) + Number(extendSpans(extendRight)) >
    0
  );
  // Only partial words remain to be added: of the function name, or of a word that was too long to fit.
  const splitsWord = (offset: number): boolean => offset < label.length && findWord(offset)[0] < offset;
  if (isCall) for (let to = 3; to <= nameEnd; to++) selection.add(0, to);
  while (extendSpans(([, to]) => splitsWord(to) && selection.add(to, to + 1)));
  while (extendSpans(([from]) => splitsWord(from) && selection.add(from - 1, from)));
}
