// Only the DevTools page is notified when the panel is shown or hidden. It forwards that to the panel's window.

const VISIBILITY_EVENT = 'lru-lens-visibility';

export function forwardVisibility(panel: chrome.devtools.panels.ExtensionPanel): void {
  let view: Window | undefined;
  const emitVisibility = (visible: boolean): void => {
    view?.dispatchEvent(new CustomEvent(VISIBILITY_EVENT, { detail: visible }));
  };
  panel.onShown.addListener((panelWindow: Window): void => {
    view = panelWindow;
    emitVisibility(true);
  });
  panel.onHidden.addListener((): void => emitVisibility(false));
}

/** The panel's page is loaded when its tab is first chosen, so it starts out visible. */
export function onVisibilityChange(listener: (visible: boolean) => void): void {
  addEventListener(VISIBILITY_EVENT, (event: Event): void => listener((event as CustomEvent).detail));
}
