import './popover.css';
import type { ComponentChildren, JSX, TargetedKeyboardEvent } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { containsFocus, getRoot } from './focus.js';
import { Icon } from './icon.js';

/** An element to open beneath, or a point in the viewport. */
export type Anchor = Element | { x: number; y: number };

interface PopoverProps {
  anchor: Anchor;
  label: string;
  role?: 'dialog' | 'menu';
  onClose(): void;
  /** Replaces `onClose` for a click outside, which must not discard a form's input. */
  onClickOutside?(): void;
  children: ComponentChildren;
}

/** Open while mounted. It takes the focus and restores it on close. Escape or a click outside closes it. */
export function Popover({
  anchor,
  label,
  role = 'dialog',
  onClose,
  onClickOutside = onClose,
  children,
}: PopoverProps): JSX.Element {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = ref.current as HTMLDivElement;
    const opener = getRoot(element).activeElement as HTMLElement | null;
    element.showPopover();
    const observer = new ResizeObserver(() => positionPopover(element, anchor));
    observer.observe(element);
    positionPopover(element, anchor);
    (element.querySelector<HTMLElement>(':is(input, textarea, select, button):enabled') ?? element).focus();
    return () => {
      observer.disconnect();
      if (containsFocus(element)) opener?.focus();
    };
  }, [anchor]);

  useLayoutEffect(() => {
    const closeIfOutside = (event: PointerEvent): void => {
      if (!event.composedPath().includes(ref.current as HTMLElement)) onClickOutside();
    };
    document.addEventListener('pointerdown', closeIfOutside, true);
    return () => document.removeEventListener('pointerdown', closeIfOutside, true);
  }, [onClickOutside]);

  function onKeyDown(event: TargetedKeyboardEvent<HTMLDivElement>): void {
    if (event.key === 'Escape' || (role === 'menu' && event.key === 'Tab')) onClose();
    else if (role === 'menu' && event.key === 'ArrowDown') moveFocus(event.currentTarget, 1);
    else if (role === 'menu' && event.key === 'ArrowUp') moveFocus(event.currentTarget, -1);
    else return;
    // DevTools toggles its drawer on an Escape that propagates.
    event.stopPropagation();
    event.preventDefault();
  }

  const attributes = { role, 'aria-label': label, onKeyDown };
  return (
    <div ref={ref} class="lru-popover" popover="manual" tabIndex={-1} {...attributes}>
      {children}
    </div>
  );
}

function positionPopover(element: HTMLElement, anchor: Anchor): void {
  const box = anchor instanceof Element ? anchor.getBoundingClientRect() : new DOMRect(anchor.x, anchor.y);
  const clampOffset = (start: number, maxOffset: number): string =>
    `${Math.max(4, Math.min(start, maxOffset - 4))}px`;
  element.style.left = clampOffset(box.left, innerWidth - element.offsetWidth);
  element.style.top = clampOffset(box.bottom, innerHeight - element.offsetHeight);
}

function moveFocus(menu: HTMLElement, step: number): void {
  const items = [...menu.querySelectorAll<HTMLElement>('button:enabled')];
  items.at((items.findIndex(containsFocus) + step) % items.length)?.focus();
}

export interface MenuItem {
  label: string;
  /** For display only: the view handles the shortcut. */
  shortcut?: string;
  /** The tooltip, such as why it is disabled. */
  title?: string;
  disabled?: boolean;
  checked?: boolean;
  /** Draws a line above it. */
  separated?: boolean;
  run(): void;
}

export function Menu({
  items,
  ...popover
}: Omit<PopoverProps, 'children' | 'role'> & { items: MenuItem[] }): JSX.Element {
  return (
    <Popover {...popover} role="menu">
      {items.map((item) => (
        <button
          key={item.label}
          type="button"
          class={item.separated ? 'lru-menu-item separated' : 'lru-menu-item'}
          {...(item.checked === undefined
            ? { role: 'menuitem' }
            : { role: 'menuitemcheckbox', 'aria-checked': item.checked })}
          title={item.title}
          disabled={item.disabled}
          onClick={() => {
            popover.onClose();
            item.run();
          }}
        >
          {item.checked && <Icon name="check" size={14} />}
          <span class="lru-ellipsis">{item.label}</span>
          {item.shortcut && <kbd>{item.shortcut}</kbd>}
        </button>
      ))}
    </Popover>
  );
}
