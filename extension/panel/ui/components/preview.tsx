import './preview.css';
import type { ComponentChildren, JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { CacheDescriptor, KeyId, Preview } from '../../../../runtime/protocol/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { getCacheKeyNames, type KeyNames, type NamedCache } from '../format/key-names.js';
import { type Token, tokenizePreview } from '../format/preview-tokens.js';
import { CHARACTER_WIDTH, countFittingCharacters, PaneWidth } from './text-width.js';

/** The page truncates previews, but a file or a forged message may contain longer ones. */
const MAX_CHARACTERS = 400;
/** The width of a key outside a pane, and the width that a pane reserves beside a key. */
const DEFAULT_WIDTH = 400;
const PANE_MARGIN = 110;

/** A line of text as plain data, which a grid draws several times faster than components. */
export interface TextLine {
  text: string;
  /** If set, the text is rendered as monospace code with syntax highlighting. */
  tokens?: Token[];
  subtle?: boolean;
  /** If set, the text is rendered as a badge with this tone. */
  badge?: string;
  /** The width of a background bar, in percent. */
  bar?: number;
  title?: string;
  /** Set if `text` is truncated. */
  fullText?: string;
}

const NOT_RECORDED: TextLine = { text: '–', subtle: true, title: 'The value was not recorded' };

/** Highlights `value` as in the Console. `undefined` means that the trace omitted the value. */
export function createPreviewLine(value: Preview | undefined): TextLine {
  if (value === undefined) return NOT_RECORDED;
  const fullText = String(value);
  if (typeof value === 'number') return { text: fullText, tokens: [{ kind: 'number', text: fullText }] };
  const text = fullText.length > MAX_CHARACTERS ? `${fullText.slice(0, MAX_CHARACTERS)}…` : fullText;
  return { text, tokens: tokenizePreview(text) };
}

/**
 * Formats a key, such as `fib(12)`. If it exceeds `width`, truncation keeps the part that distinguishes it
 * from other keys.
 */
export function createKeyLine(names: KeyNames, cache: NamedCache, id: KeyId, width: number): TextLine {
  const fullText = names.getFullLabel(cache, id);
  const maxLength =
    2 * CHARACTER_WIDTH * fullText.length <= width
      ? fullText.length
      : countFittingCharacters(width, fullText);
  const tokens = names.getTokens(cache, fullText, maxLength);
  return fullText.length <= maxLength
    ? { text: fullText, tokens }
    : { text: tokens.map(({ text }) => text).join(''), tokens, fullText };
}

/** The class and children of an element that shows a line. One colour needs no element of its own. */
export function renderLine({
  text,
  tokens,
  subtle,
}: TextLine): [className: string, children: ComponentChildren] {
  if (tokens === undefined) return [subtle ? 'lru-subtle' : '', text || undefined];
  if (tokens.length === 1 && tokens[0].omitted === undefined)
    return [`lru-code lru-token-${tokens[0].kind}`, text];
  return ['lru-code', renderTokens(tokens)];
}

export function renderTokens(tokens: Token[]): ComponentChildren {
  return tokens.map(({ kind, text, omitted }) => {
    if (omitted !== undefined) return <span class="lru-omitted">{omitted}</span>;
    return kind === 'plain' ? text : <span class={`lru-token-${kind}`}>{text}</span>;
  });
}

/** Renders `line` as a shrinkable flex item. */
export function renderLineSpan(line: TextLine): JSX.Element {
  const [className, children] = renderLine(line);
  return (
    <span class={`lru-preview ${className}`} title={line.title ?? line.fullText ?? line.text}>
      {children}
    </span>
  );
}

export function PreviewText({ value }: { value: Preview | undefined }): JSX.Element {
  return renderLineSpan(createPreviewLine(value));
}

interface KeyLabelProps {
  cache: CacheDescriptor;
  id: KeyId;
  /** In pixels; Infinity disables truncation. Defaults to the available width of the enclosing pane. */
  width?: number;
}

/** A key outside a list. Truncation distinguishes it from a sample of the keys in its cache. */
export function KeyLabel({ cache, id, width }: KeyLabelProps): JSX.Element {
  const { timeline } = usePanelStore().getState();
  const paneWidth = useContext(PaneWidth);
  const availableWidth =
    width ?? (paneWidth === undefined ? DEFAULT_WIDTH : Math.max(paneWidth - PANE_MARGIN, paneWidth / 2));
  return renderLineSpan(createKeyLine(getCacheKeyNames(timeline, cache), cache, id, availableWidth));
}
