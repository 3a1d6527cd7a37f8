import { tabStorage } from './tab-storage.js';

const STORAGE_KEY = 'lru-lens:drawer';
/** The ratios are of the drawer's height to the window's. */
const MIN_HEIGHT_RATIO = 0.2;
const MAX_HEIGHT_RATIO = 0.95;
const DEFAULT_HEIGHT_RATIO = 0.5;
/** In a narrow window the panel stacks its panes, and needs more height. */
const NARROW_DEFAULT_HEIGHT_RATIO = 0.75;
const NARROW_WIDTH = 640;
const KEY_STEPS: Record<string, number> = { ArrowUp: 0.05, ArrowDown: -0.05, Home: -1, End: 1 };

interface DrawerState {
  isOpen: boolean;
  heightRatio: number;
}

export interface Drawer {
  open(): void;
  close(): void;
  /** Stops reattaching the host element when the page removes it. */
  stop(): void;
}

const clampHeightRatio = (heightRatio: number): number =>
  Math.min(Math.max(heightRatio, MIN_HEIGHT_RATIO), MAX_HEIGHT_RATIO);

function loadState(): DrawerState {
  const [state, heightRatio] = (tabStorage.getItem(STORAGE_KEY) ?? '').split(' ');
  // Before it has read the viewport tag, a phone reports the width of a desktop page.
  const defaultRatio =
    Math.min(innerWidth, screen.width) < NARROW_WIDTH ? NARROW_DEFAULT_HEIGHT_RATIO : DEFAULT_HEIGHT_RATIO;
  return { isOpen: state === 'open', heightRatio: clampHeightRatio(Number(heightRatio) || defaultRatio) };
}

function createElement(
  tag: string,
  attributes: Record<string, string>,
  ...children: (Node | string)[]
): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Creates a corner button and the drawer that it opens. Their state persists across a reload. */
export function createDrawer(root: ShadowRoot, content: HTMLElement): Drawer {
  const state = loadState();
  const openButton = createElement(
    'button',
    { class: 'launcher', 'aria-label': 'Open the LRU panel' },
    'LRU',
  );
  const closeButton = createElement('button', { class: 'closer', 'aria-label': 'Close the LRU panel' });
  const handle = createElement('div', {
    class: 'handle',
    role: 'separator',
    tabindex: '0',
    'aria-label': 'Panel height',
    'aria-valuemin': String(MIN_HEIGHT_RATIO * 100),
    'aria-valuemax': String(MAX_HEIGHT_RATIO * 100),
  });
  const bar = createElement('div', { class: 'bar' }, createElement('b', {}, 'LRU Lens'), handle, closeButton);
  const drawer = createElement('section', { class: 'drawer', 'aria-label': 'LRU panel' }, bar, content);
  // In the top layer, no z-index of the page covers them, and no transform moves them.
  const layer = createElement('div', { class: 'layer', popover: 'manual' }, openButton, drawer);
  root.append(layer);

  function attachHost(): void {
    if (root.host.isConnected) return;
    // Outside the body, which an application may replace, and whose children its styles may count.
    document.documentElement.append(root.host);
    layer.showPopover();
  }

  // A framework that renders the whole document removes the elements that it did not create.
  const observer = new MutationObserver(attachHost);
  observer.observe(document.documentElement, { childList: true });
  attachHost();

  function renderState(): void {
    openButton.hidden = state.isOpen;
    drawer.hidden = !state.isOpen;
    drawer.style.height = `${state.heightRatio * 100}%`;
    handle.setAttribute('aria-valuenow', String(Math.round(state.heightRatio * 100)));
  }

  function updateState(changes: Partial<DrawerState>): void {
    Object.assign(state, changes);
    renderState();
    tabStorage.setItem(STORAGE_KEY, `${state.isOpen ? 'open' : 'closed'} ${state.heightRatio}`);
  }

  openButton.onclick = (): void => {
    updateState({ isOpen: true });
    closeButton.focus();
  };
  closeButton.onclick = (): void => {
    updateState({ isOpen: false });
    openButton.focus();
  };
  let dragOffset = 0;
  handle.onpointerdown = ({ pointerId, clientY }): void => {
    handle.setPointerCapture(pointerId);
    dragOffset = clientY - drawer.getBoundingClientRect().top;
  };
  handle.onpointermove = ({ pointerId, clientY }): void => {
    if (handle.hasPointerCapture(pointerId))
      updateState({ heightRatio: clampHeightRatio(1 - (clientY - dragOffset) / layer.offsetHeight) });
  };
  handle.onkeydown = (event): void => {
    if (!Object.hasOwn(KEY_STEPS, event.key)) return;
    event.preventDefault();
    updateState({ heightRatio: clampHeightRatio(state.heightRatio + KEY_STEPS[event.key]) });
  };
  renderState();
  return {
    open: () => updateState({ isOpen: true }),
    close: () => updateState({ isOpen: false }),
    stop: () => observer.disconnect(),
  };
}
