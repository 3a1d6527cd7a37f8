import type { JSX } from 'preact';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { getFilesStore } from './files-store.js';
import { getRecorder } from './recorder.js';

/** First in the main toolbar, before Clear. */
export function RecordControls(): JSX.Element | null {
  const panel = usePanelStore();
  const canReload = usePanel((state) => state.connection.transport.reload !== undefined);
  const isRecording = useStore(getFilesStore(panel), (files) => files.recording !== undefined);
  const hasPage = usePanel((state) => state.connection.status !== 'no-page');
  const { start, stop } = getRecorder(panel);
  if (!hasPage) return null;
  return (
    <>
      <ToolbarButton
        icon={isRecording ? 'stop' : 'record'}
        label={isRecording ? 'Stop recording' : 'Record'}
        danger={isRecording}
        onClick={() => (isRecording ? stop() : start({ reload: false }))}
      />
      {canReload && (
        <ToolbarButton
          icon="refresh"
          label="Reload and record"
          disabled={isRecording}
          onClick={() => start({ reload: true })}
        />
      )}
    </>
  );
}
