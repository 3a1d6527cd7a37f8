import './toolbar.css';
import type { ComponentChildren, JSX, TargetedMouseEvent } from 'preact';
import { Icon, type IconName } from './icon.js';

export function Toolbar({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="lru-toolbar" role="toolbar" aria-label={label}>
      {children}
    </div>
  );
}

interface ToolbarButtonProps {
  icon?: IconName;
  /** The accessible name, and the tooltip unless `title` is given. */
  label: string;
  title?: string;
  /** Shown beside the icon. */
  text?: string;
  /** Makes it a toggle. */
  pressed?: boolean;
  /** Turns it red, as a recording does. */
  danger?: boolean;
  disabled?: boolean;
  onClick(event: TargetedMouseEvent<HTMLButtonElement>): void;
}

export function ToolbarButton(props: ToolbarButtonProps): JSX.Element {
  // Uses aria-disabled instead of disabled, so that a focused button keeps the focus when it becomes
  // disabled.
  return (
    <button
      type="button"
      class={props.danger ? 'lru-toolbar-button danger' : 'lru-toolbar-button'}
      aria-label={props.label}
      aria-pressed={props.pressed}
      aria-disabled={props.disabled || undefined}
      title={props.title ?? props.label}
      onClick={props.disabled ? undefined : props.onClick}
    >
      {props.icon && <Icon name={props.icon} />}
      {props.text && <span>{props.text}</span>}
    </button>
  );
}

export function ToolbarSeparator(): JSX.Element {
  return <span class="lru-toolbar-separator" />;
}

/** Pushes what follows it to the far end. */
export function ToolbarSpacer(): JSX.Element {
  return <span class="lru-toolbar-spacer" />;
}
