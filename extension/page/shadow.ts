import { FRAME_STYLES } from 'lru-lens:frame-styles';

export const HOST_TAG = 'lru-lens-panel';

const KEY_EVENTS = ['keydown', 'keypress', 'keyup'];
/** Pointer move and up events still bubble, since a drag that began in the page may end over the panel. */
const STOPPED_EVENTS = [
  ...['beforeinput', 'input', 'paste', 'cut', 'focusin', 'focusout', 'wheel', 'touchstart', 'touchmove'],
  ...[
    'click',
    'dblclick',
    'contextmenu',
    'pointerdown',
    'mousedown',
    'dragenter',
    'dragover',
    'dragleave',
    'drop',
  ],
];

export interface Shadow {
  host: HTMLElement;
  root: ShadowRoot;
  remove(): void;
}

/** A content security policy can block a style element, but does not apply to a constructed sheet. */
export function addStyles(root: ShadowRoot, css: string): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

/**
 * A page's shortcuts often listen in the capture phase, before the panel could stop the event. So a key event
 * is stopped at the window, and the panel gets a copy that stays in its root. The browser still types it.
 */
function redirectKeyEvent(event: KeyboardEvent, host: Element): void {
  const path = event.composedPath();
  if (!path.includes(host)) return;
  event.stopImmediatePropagation();
  const { key, code, repeat, isComposing, altKey, ctrlKey, metaKey, shiftKey } = event;
  const fields = { key, code, repeat, isComposing, altKey, ctrlKey, metaKey, shiftKey };
  // Not a KeyboardEvent, which Firefox propagates out of a shadow root even with `composed: false`.
  const copy = Object.assign(new Event(event.type, { bubbles: true, cancelable: true }), fields);
  if (!path[0].dispatchEvent(copy)) event.preventDefault();
}

/** Creates a shadow host whose styles and input events are isolated from the page's. */
export function createShadow(layout: 'inline' | 'drawer'): Shadow {
  const host = document.createElement(HOST_TAG);
  host.dataset.layout = layout;
  const root = host.attachShadow({ mode: 'open' });
  addStyles(root, FRAME_STYLES);
  const onKey = (event: Event): void => redirectKeyEvent(event as KeyboardEvent, host);
  for (const type of KEY_EVENTS) window.addEventListener(type, onKey, true);
  for (const type of STOPPED_EVENTS) {
    root.addEventListener(type, (event) => event.stopPropagation(), { passive: true });
  }
  return {
    host,
    root,
    remove(): void {
      for (const type of KEY_EVENTS) window.removeEventListener(type, onKey, true);
      host.remove();
    },
  };
}
