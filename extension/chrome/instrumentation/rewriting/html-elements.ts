import type MagicString from 'magic-string';
import { type DefaultTreeAdapterTypes, html, parse } from 'parse5';

export type Element = DefaultTreeAdapterTypes.Element;

const CLASSIC_TYPE =
  /^(?:(?:text|application)\/(?:x-)?(?:java|ecma)script|text\/(?:javascript1\.[0-5]|jscript|livescript))?$/;

/** Returns the HTML elements of `source` in document order, without the inert contents of templates. */
export function parseElements(source: string): Element[] {
  const elements: Element[] = [];
  const stack: DefaultTreeAdapterTypes.Node[] = [parse(source, { sourceCodeLocationInfo: true })];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if ('tagName' in node && node.namespaceURI === html.NS.HTML) elements.push(node);
    if ('childNodes' in node) for (const child of node.childNodes.toReversed()) stack.push(child);
  }
  return elements;
}

export function getAttribute(element: Element, name: string): string | undefined {
  return element.attrs.find((attribute) => attribute.name === name)?.value;
}

/** Replaces the value of an attribute that `element` has, and keeps the line numbers of what follows. */
export function setAttribute(edits: MagicString, element: Element, name: string, value: string): void {
  const location = element.sourceCodeLocation?.attrs?.[name];
  if (!location || value === getAttribute(element, name)) return;
  // Character references keep the text ASCII, and so valid in any encoding.
  const escaped = value.replace(/[&"]|[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
  const lineBreaks = '\n'.repeat(location.endLine - location.startLine);
  edits.update(location.startOffset, location.endOffset, `${name}="${escaped}"${lineBreaks}`);
}

/** Returns what an inline `script` element contains, or undefined for a data block such as JSON. */
export function getScriptKind(element: Element): 'javascript' | 'importmap' | undefined {
  const type = getAttribute(element, 'type')?.trim().toLowerCase() ?? '';
  if (type === 'importmap') return type;
  return type === 'module' || CLASSIC_TYPE.test(type) ? 'javascript' : undefined;
}

/** Returns the unresolved URL of the script that `element` loads or preloads. */
export function getScriptUrl(element: Element): string | undefined {
  if (element.tagName === 'script') return getAttribute(element, 'src');
  const isPreload = element.tagName === 'link' && /preload/i.test(getAttribute(element, 'rel') ?? '');
  return isPreload ? getAttribute(element, 'href') : undefined;
}
