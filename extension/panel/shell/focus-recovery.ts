/**
 * Keeps the focus in `panel` when a render removes the focused element, as a Delete, Close or Dismiss button does
 * to itself. The browser would move it to the document's body, where no shortcut works. Returns a cleanup function.
 */
export function recoverLostFocus(panel: HTMLElement): () => void {
  let focused: Element | undefined;
  const focusFallback = (removed: Element): void => {
    if (document.activeElement !== document.body) return;
    // In a grid, the keystrokes that were meant for a text field would run shortcuts such as Backspace.
    const grid = removed.matches('input, textarea') ? null : panel.querySelector<HTMLElement>('.lru-grid');
    (grid ?? panel).focus({ preventScroll: true });
  };
  const observer = new MutationObserver(() => {
    if (focused === undefined || focused.isConnected) return;
    // An element may be removed on blur, before the browser has focused the click's target.
    setTimeout(focusFallback, 0, focused);
    focused = undefined;
  });
  const onFocusIn = ({ target }: FocusEvent): void => {
    focused = target as Element;
  };
  // A removal may fire `focusout` too, while the element is still connected.
  const onFocusOut = ({ target }: FocusEvent): void =>
    queueMicrotask(() => {
      if (focused === target && focused.isConnected) focused = undefined;
    });
  observer.observe(panel, { childList: true, subtree: true });
  panel.addEventListener('focusin', onFocusIn);
  panel.addEventListener('focusout', onFocusOut);
  return () => observer.disconnect();
}
