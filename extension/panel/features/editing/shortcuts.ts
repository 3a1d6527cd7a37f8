const IS_MAC = typeof navigator === 'object' && /Mac/.test(navigator.userAgent);

/** The shortcut of each action, as displayed in menus. */
export const SHORTCUTS = {
  edit: 'Enter',
  delete: 'Delete',
  move: IS_MAC ? '⌥↑' : 'Alt+↑',
  add: '+',
  resize: 'R',
  clear: 'Shift+Delete',
  undo: IS_MAC ? '⌘Z' : 'Ctrl+Z',
};

export const COPY_SHORTCUT = IS_MAC ? '⌘C' : 'Ctrl+C';

export type EditAction = keyof typeof SHORTCUTS;

type Keystroke = Pick<KeyboardEvent, 'key' | 'altKey' | 'ctrlKey' | 'metaKey' | 'shiftKey'>;

/** Enter is not mapped: the table and the list call `activateEntry` for it. */
export function getShortcutAction({
  key,
  altKey,
  ctrlKey,
  metaKey,
  shiftKey,
}: Keystroke): EditAction | undefined {
  if (ctrlKey || metaKey) return key.toLowerCase() === 'z' && !shiftKey && !altKey ? 'undo' : undefined;
  if (altKey) return key === 'ArrowUp' ? 'move' : undefined;
  if (key === 'Delete' || key === 'Backspace') return shiftKey ? 'clear' : 'delete';
  if (key === '+' || key === 'Insert') return 'add';
  if (key === 'F2') return 'edit';
  return key.toLowerCase() === 'r' ? 'resize' : undefined;
}
