/**
 * A DevTools panel is denied `navigator.clipboard`, so this uses `execCommand('copy')`. Returns false if the
 * browser denies that too, as it does once the user activation has expired.
 */
export function copyText(text: string): boolean {
  const onCopy = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener('copy', onCopy, true);
  const isCopied = document.execCommand('copy');
  removeEventListener('copy', onCopy, true);
  return isCopied;
}

/** Whether the event is Ctrl+C or ⌘C with no text selected. */
export function isCopyKey({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): boolean {
  return (
    key.toLowerCase() === 'c' && (ctrlKey || metaKey) && !shiftKey && !altKey && !getSelection()?.toString()
  );
}
