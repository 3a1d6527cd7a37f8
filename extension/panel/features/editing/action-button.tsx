import type { JSX } from 'preact';
import type { SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import type { IconName } from '../../ui/components/icon.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { getActionDisabledReason, runAction } from './entry-actions.js';
import { type EditAction, SHORTCUTS } from './shortcuts.js';

interface ActionButtonProps {
  action: Exclude<EditAction, 'undo'>;
  icon: IconName;
  label: string;
  entry?: SnapshotEntry;
  /** An additional reason to disable the button. */
  disabledReason?: string;
  onClick?(): void;
}

/** The button of an edit. While it is disabled, its tooltip gives the reason. */
export function ActionButton(props: ActionButtonProps): JSX.Element {
  const { action, icon, label, entry, onClick } = props;
  const store = usePanelStore();
  const disabledReason =
    usePanel((state) => getActionDisabledReason(state, action, entry)) ?? props.disabledReason;
  return (
    <ToolbarButton
      icon={icon}
      label={label}
      title={disabledReason === undefined ? `${label} (${SHORTCUTS[action]})` : `${label}: ${disabledReason}`}
      disabled={disabledReason !== undefined}
      onClick={onClick ?? (() => runAction(store, action, entry))}
    />
  );
}
