import { RUNNING_RECORDING_KEY } from '../panel/features/recording/storage-keys.js';
import type { MountedPanel, Theme } from '../panel/mount.js';
import type { Panel, PanelOptions } from './api.js';
import { addStyles } from './shadow.js';
import { tabStorage } from './tab-storage.js';

/** The members that the demo uses beyond the public API. */
export interface InternalPanel extends Panel {
  /** Undefined until the panel has loaded. */
  getMountedPanel(): MountedPanel | undefined;
}

interface PanelContainer {
  open(): void;
  close(): void;
  remove(): void;
}

/** An element that loads the panel into itself when it first has a size, and renders it only while it has one. */
export class LazyPanel {
  readonly element: HTMLElement = document.createElement('div');
  readonly #root: ShadowRoot;
  readonly #systemIsDark = matchMedia('(prefers-color-scheme: dark)');
  readonly #observer = new ResizeObserver(() => this.#updateVisibility());
  readonly #editor: PanelOptions['editor'];
  #themeOption: PanelOptions['theme'];
  #mounted: MountedPanel | undefined;
  #isLoading = false;
  #isRemoved = false;

  constructor(root: ShadowRoot, { theme, editor }: PanelOptions) {
    this.#root = root;
    this.#editor = editor;
    this.#themeOption = theme;
    this.element.className = 'container';
    this.#systemIsDark.onchange = (): void => this.#applyTheme();
    this.#applyTheme();
    this.#observer.observe(this.element);
    // A recording continues after a reload, even in a closed drawer.
    if (tabStorage.getItem(RUNNING_RECORDING_KEY)) void this.#loadPanel();
  }

  createHandle({ open, close, remove }: PanelContainer): InternalPanel {
    return {
      open,
      close,
      getMountedPanel: () => this.#mounted,
      setTheme: (theme): void => {
        this.#themeOption = theme;
        this.#applyTheme();
      },
      unmount: (): void => {
        this.#isRemoved = true;
        this.#observer.disconnect();
        this.#systemIsDark.onchange = null;
        this.#mounted?.unmount();
        this.#mounted = undefined;
        remove();
      },
    };
  }

  get #theme(): Theme {
    if (this.#themeOption === 'light' || this.#themeOption === 'dark') return this.#themeOption;
    return this.#systemIsDark.matches ? 'dark' : 'light';
  }

  #applyTheme(): void {
    this.#root.host.setAttribute('data-theme', this.#theme);
    this.#mounted?.setTheme(this.#theme);
  }

  #updateVisibility(): void {
    const isVisible = this.element.offsetWidth > 0;
    if (this.#mounted) this.#mounted.setVisible(isVisible);
    else if (isVisible && !this.#isLoading) void this.#loadPanel();
  }

  async #loadPanel(): Promise<void> {
    this.#isLoading = true;
    this.#showStatus('Loading…');
    try {
      const { PANEL_STYLES, renderInPage } = await import('./app.js');
      if (this.#isRemoved) return;
      addStyles(this.#root, PANEL_STYLES);
      this.element.replaceChildren();
      this.#mounted = renderInPage(this.element, this.#theme, this.#editor);
      this.#updateVisibility();
    } catch (error) {
      this.#showStatus(
        `The panel could not load: ${(error as Error).message}. Reload the page to try again.`,
      );
    }
  }

  #showStatus(text: string): void {
    this.element.replaceChildren(
      Object.assign(document.createElement('p'), { role: 'status', textContent: text }),
    );
  }
}
