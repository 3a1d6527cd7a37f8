import { h, render } from 'preact';
import { maskCredentials } from '../../../../runtime/trace/files/index.js';
import type { Bounds } from './graph-camera.js';
import { renderGraph } from './graph-drawing.js';
import type { GraphViewport } from './use-graph-viewport.js';

/** The panel's style sheet is not exported, so these become attributes. */
const STYLE_PROPERTIES = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'opacity',
  'paint-order',
  'marker-end',
  'font-family',
  'font-size',
  'text-anchor',
];
/** The characters that XML cannot represent, even as references. */
const NON_XML_CHARACTERS = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function getExportedText(element: Element): string {
  // A node's lines may be truncated in the middle of a credential, which only its tooltip then reveals as one.
  const tooltip = element.matches('text')
    ? (element.parentElement?.querySelector('title')?.textContent ?? '')
    : '';
  const text = maskCredentials(tooltip) === tooltip ? maskCredentials(element.textContent) : '…';
  return text.replace(NON_XML_CHARACTERS, '\ufffd');
}

/** Returns the complete drawing as a standalone SVG document, in the current theme and with credentials masked. */
export function serializeGraph({ container, graph, router, bounds }: GraphViewport): string {
  // The document may hold only the visible part, so all of it is drawn beside that, where the style sheet applies.
  const host = document.createElement('div');
  container.current?.append(host);
  try {
    render(h('svg', null, renderGraph(graph, router)), host);
    return serializeDrawing(host.firstElementChild as SVGSVGElement, bounds);
  } finally {
    render(null, host);
    host.remove();
  }
}

function serializeDrawing(source: SVGSVGElement, bounds: Bounds): string {
  const copy = source.cloneNode(true) as SVGSVGElement;
  const originals = source.querySelectorAll('*');
  for (const [index, element] of copy.querySelectorAll('*').entries()) {
    const style = getComputedStyle(originals[index]);
    if (style.display === 'none' && element.matches('g')) element.remove();
    else if (element.matches('title, text')) element.textContent = getExportedText(originals[index]);
    for (const name of element.matches('rect, path, text') ? STYLE_PROPERTIES : ['opacity'])
      element.setAttribute(name, style.getPropertyValue(name).replace(/^url\("(.*)"\)$/, 'url($1)'));
  }
  const { x, y, width, height } = bounds;
  const background = document.createElementNS(source.namespaceURI, 'rect');
  setAttributes(background, {
    x,
    y,
    width,
    height,
    fill: getComputedStyle(source).getPropertyValue('--surface'),
  });
  setAttributes(copy, { width, height, viewBox: `${x} ${y} ${width} ${height}` });
  copy.prepend(background);
  return new XMLSerializer().serializeToString(copy);
}

function setAttributes(element: Element, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}
