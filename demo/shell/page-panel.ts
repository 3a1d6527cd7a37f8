import { mountPanel, type SourceEditor } from 'lru-lens/panel';
import type { InternalPanel } from '../../extension/page/lazy-panel.js';
import type { PanelState, Theme, ViewName } from '../../extension/panel/model/stores/panel-state.js';
import { isPanelMessage } from '../../runtime/protocol/index.js';

/** The panel in the page. It loads when first shown and then stays, so hiding it loses nothing. */
export class PagePanel {
  readonly #editor: SourceEditor;
  #panel: InternalPanel | undefined;
  /** The view to show once the panel has loaded. */
  #pendingView: ViewName | undefined;

  constructor(editor: SourceEditor) {
    this.#editor = editor;
    // A panel posts `discover` when it has loaded.
    addEventListener('message', ({ data }) => {
      if (this.#pendingView && isPanelMessage(data)) this.setView(this.#pendingView);
    });
  }

  get #state(): PanelState | undefined {
    return this.#panel?.getMountedPanel()?.store.getState();
  }

  update(element: HTMLElement, theme: Theme): void {
    this.#panel ??= mountPanel(element, { theme, editor: this.#editor }) as InternalPanel;
    this.#panel.setTheme(theme);
  }

  setView(view: ViewName): void {
    this.#pendingView = this.#state ? undefined : view;
    this.#state?.setView(view);
  }

  /** The previous document's filters could hide this one's entries. */
  resetFilters(): void {
    this.#state?.resetFilters();
  }

  /** Discards the caches of the previous run, unless they are being recorded, and leaves an imported trace. */
  clear(): void {
    this.#state?.closeImported();
    this.#state?.seek(undefined);
    this.#state?.clearHistory();
  }
}
