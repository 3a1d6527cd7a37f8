// `lru-lens/panel`. It stays small: the panel itself is in app.ts, which loads when first shown.

import 'lru-lens/devtools';
import type { MountPanel, Panel, PanelOptions, SourceEditor, SourceLocation } from './api.js';
import { createDrawer } from './drawer.js';
import { LazyPanel } from './lazy-panel.js';
import { createShadow, HOST_TAG } from './shadow.js';

export type { Panel, PanelOptions, SourceEditor, SourceLocation };

/** On the drawer's host element, where another copy of this module finds it too. */
const PANEL = Symbol.for('lru-lens.panel');

const noop = (): void => {};

function checkArguments(element: unknown, { theme, editor }: PanelOptions): void {
  if (element !== undefined && (element as Node | null)?.nodeType !== Node.ELEMENT_NODE) {
    const actual = typeof element === 'string' ? `"${element}"` : element === null ? 'null' : typeof element;
    throw new TypeError(`mountPanel takes an element, or nothing for a drawer; got ${actual}`);
  }
  if (theme !== undefined && !['light', 'dark', 'system'].includes(theme)) {
    throw new TypeError(`theme must be "light", "dark" or "system"; got "${String(theme)}"`);
  }
  if (editor !== undefined && typeof editor?.openLocation !== 'function') {
    throw new TypeError(`editor.openLocation must be a function; got ${typeof editor?.openLocation}`);
  }
}

function mountInline(element: Element, options: PanelOptions): Panel {
  const shadow = createShadow('inline');
  const panel = new LazyPanel(shadow.root, options);
  shadow.root.append(panel.element);
  element.append(shadow.host);
  return panel.createHandle({ open: noop, close: noop, remove: shadow.remove });
}

function mountDrawer(options: PanelOptions): Panel {
  const existing = document.querySelector(`${HOST_TAG}[data-layout="drawer"]`) as { [PANEL]?: Panel } | null;
  if (existing?.[PANEL]) return existing[PANEL];
  const shadow = createShadow('drawer');
  const panel = new LazyPanel(shadow.root, options);
  const drawer = createDrawer(shadow.root, panel.element);
  const remove = (): void => {
    drawer.stop();
    shadow.remove();
  };
  const handle = panel.createHandle({ ...drawer, remove });
  return Object.assign(shadow.host, { [PANEL]: handle })[PANEL];
}

export const mountPanel: MountPanel = (element?: Element, options: PanelOptions = {}): Panel => {
  // A simulated DOM, such as jsdom, lacks the popover and style sheet APIs that the panel needs.
  if (
    typeof document === 'undefined' ||
    !('showPopover' in HTMLElement.prototype && document.adoptedStyleSheets)
  ) {
    return { open: noop, close: noop, setTheme: noop, unmount: noop };
  }
  checkArguments(element, options);
  return element ? mountInline(element, options) : mountDrawer(options);
};
