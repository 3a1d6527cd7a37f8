import './recording.css';
import type { JSX, TargetedEvent } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { getTargetNoun } from '../../model/connection/transport.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Popover } from '../../ui/components/popover.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { type ExportOptions, exportFile } from './export-file.js';
import { ExportForm } from './export-form.js';
import { getFilesStore } from './files-store.js';
import { importFile } from './import-file.js';
import { LogForm } from './log-form.js';
import { getRecorder } from './recorder.js';

/** Closing the log's form would discard the file and the chosen columns. */
const ignoreClick = (): void => {};

/** Import and Export, in the main toolbar. */
export function FileControls(): JSX.Element {
  const panel = usePanelStore();
  const files = getFilesStore(panel);
  const pendingLog = useStore(files, (state) => state.pendingLog);
  const recorded = useStore(files, (state) => state.recorded);
  const lastRecordingName = useStore(files, (state) => state.lastRecordingName);
  const timeline = usePanel((state) => state.timeline);
  const targetNoun = usePanel((state) => getTargetNoun(state.connection.transport));
  const hasCache = usePanel((state) => state.cacheId !== undefined);
  const [isExporting, setExporting] = useState(false);
  const [exportOptions, setExportOptions] = useState<ExportOptions>({
    format: 'trace',
    gzip: false,
    anonymize: false,
    maskCredentials: true,
  });
  const group = useRef<HTMLSpanElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const closeLog = (): void => files.setState({ pendingLog: undefined });
  const showsRecording = recorded?.timeline === timeline;

  function onPick({ currentTarget }: TargetedEvent<HTMLInputElement>): void {
    const file = currentTarget.files?.[0];
    // Otherwise selecting the same file again would fire no change event.
    currentTarget.value = '';
    if (file) void importFile(panel, file);
  }

  function onExport(): void {
    setExporting(false);
    void exportFile(panel, exportOptions);
  }

  return (
    <span ref={group} class="lru-file-controls">
      <input ref={picker} type="file" hidden onChange={onPick} />
      <ToolbarButton
        icon="import"
        label="Import"
        title="Import a trace or a log of keys"
        onClick={() => picker.current?.click()}
      />
      <ToolbarButton icon="export" label="Export" disabled={!hasCache} onClick={() => setExporting(true)} />
      {lastRecordingName && (
        <ToolbarButton
          icon="file"
          label="Last recording"
          title={showsRecording ? `Back to the ${targetNoun}` : `Show ${lastRecordingName}`}
          pressed={showsRecording}
          onClick={() => (showsRecording ? panel.getState().closeImported() : getRecorder(panel).showLast())}
        />
      )}
      {isExporting && hasCache && group.current && (
        <Popover anchor={group.current} label="Export" onClose={() => setExporting(false)}>
          <ExportForm options={exportOptions} onChange={setExportOptions} onSubmit={onExport} />
        </Popover>
      )}
      {pendingLog && group.current && (
        <Popover anchor={group.current} label="Open a log" onClose={closeLog} onClickOutside={ignoreClick}>
          <LogForm key={pendingLog} {...pendingLog} onClose={closeLog} />
        </Popover>
      )}
    </span>
  );
}
