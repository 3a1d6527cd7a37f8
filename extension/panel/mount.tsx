import './ui/theme/tokens.css';
import './ui/theme/base.css';
import { render } from 'preact';
import { getBreakpointStore } from './features/breakpoints/breakpoint-store.js';
import { getRecorder } from './features/recording/recorder.js';
import { trackEventLocation } from './features/time-travel/event-location.js';
import type { Transport } from './model/connection/transport.js';
import { resetFiltersOnNewProgram } from './model/stores/filter-reset.js';
import { PanelContext } from './model/stores/hooks.js';
import { type Host, setHost } from './model/stores/host.js';
import type { Theme } from './model/stores/panel-state.js';
import { createPanelStore, type PanelStore } from './model/stores/panel-store.js';
import { selectInitialView } from './shell/initial-view.js';
import { Panel } from './shell/panel.js';

export type { Theme };

export interface MountedPanel {
  store: PanelStore;
  setTheme(theme: Theme): void;
  /** A hidden panel keeps receiving events, but does not render. */
  setVisible(visible: boolean): void;
  unmount(): void;
}

/** Renders the panel to fill `element`, which must have a height. */
export function renderPanel(
  element: HTMLElement,
  transport: Transport,
  { theme, host }: { theme: Theme; host: Host },
): MountedPanel {
  const store = createPanelStore(transport, theme);
  setHost(store, host);
  // Breakpoints from before a reload must reach the page whichever view is open.
  getBreakpointStore(store);
  getRecorder(store).resume();
  selectInitialView(store);
  resetFiltersOnNewProgram(store);
  trackEventLocation(store);
  render(
    <PanelContext.Provider value={store}>
      <Panel />
    </PanelContext.Provider>,
    element,
  );
  const { setTheme, setVisible } = store.getState();
  return {
    store,
    setTheme,
    setVisible,
    unmount: () => {
      render(null, element);
      store.close();
    },
  };
}
