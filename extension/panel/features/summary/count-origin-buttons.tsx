import type { JSX } from 'preact';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { getCountOriginStore, resetCountOrigin, useCountOrigin } from './count-origin.js';

export function CountOriginButtons({ disabled }: { disabled: boolean }): JSX.Element {
  const store = usePanelStore();
  const origin = useCountOrigin();
  const isLive = usePanel(({ position, imported }) => position === undefined && !imported);
  const label = isLive ? 'Count from now' : 'Count from here';
  return (
    <>
      <ToolbarButton
        icon="clock"
        label={label}
        text={label}
        title="Reset the statistics in Overview and Dependencies. The caches keep their entries and their own counts."
        disabled={disabled}
        onClick={() => resetCountOrigin(store)}
      />
      {origin && (
        <ToolbarButton
          label="Count all"
          text="Count all"
          onClick={() => getCountOriginStore(store).setState({ origin: undefined })}
        />
      )}
    </>
  );
}
