import type { ComponentChildren, JSX, TargetedEvent } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { detectLayout, type LogPreview, previewLog } from '../../../../runtime/trace/access-log/index.js';
import type { LineBlock } from '../../../../runtime/trace/files/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { formatBytes, formatCount } from '../../ui/format/quantities.js';
import { parseSize } from '../editing/cache-edits.js';
import { importLog } from './import-file.js';
import {
  getDefaultFormValues,
  getLogColumns,
  type LogFormValues,
  toReadOptions,
  WHOLE_LINE,
} from './log-form-values.js';

const PREVIEW_KEY_COUNT = 5;
const MAX_PREVIEW_LENGTH = 200;

interface LogFormProps {
  file: File;
  start: LineBlock;
  onClose(): void;
}

/** Previews a log, and asks for its key column, its size column and the capacity for the replay. */
export function LogForm({ file, start, onClose }: LogFormProps): JSX.Element {
  const panel = usePanelStore();
  const [values, setValues] = useState(() => getDefaultFormValues(start));
  const [capacity, setCapacity] = useState('128');
  const columns = useMemo(() => getLogColumns(start, values.header), [start, values.header]);
  const { options, layout, preview } = useMemo(() => {
    if (values.column === '') return { layout: columns.layout };
    const readOptions = toReadOptions(values, columns);
    return {
      options: readOptions,
      layout: detectLayout(start, readOptions),
      preview: previewLog(start, readOptions),
    };
  }, [start, values, columns]);
  const size = parseSize(capacity);
  const updateValues = (change: Partial<LogFormValues>): void => setValues({ ...values, ...change });

  function onSubmit(event: TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    onClose();
    if (options) void importLog(panel, file, options, size);
  }

  const renderSelect = (
    label: string,
    field: 'column' | 'sizeColumn',
    extraOptions: ComponentChildren,
  ): JSX.Element => (
    <label class="lru-file-field">
      <span>{label}</span>
      <select
        class="lru-input"
        value={values[field]}
        onChange={({ currentTarget }) => updateValues({ [field]: currentTarget.value })}
      >
        <option value="" disabled={field === 'column'}>
          {field === 'column' ? 'Choose…' : 'None'}
        </option>
        {columns.labels.map((text, index) => (
          <option key={index} value={String(index)}>
            {text}
          </option>
        ))}
        {extraOptions}
      </select>
    </label>
  );
  const renderCheckbox = (label: string, field: 'header' | 'allRows', checked: boolean): JSX.Element => (
    <label class="lru-checkbox">
      <input
        type="checkbox"
        checked={checked}
        onChange={({ currentTarget }) => updateValues({ [field]: currentTarget.checked })}
      />
      {label}
    </label>
  );
  const isTable = columns.layout.width > 1;
  return (
    <form class="lru-file-form" onSubmit={onSubmit}>
      <header>
        <h2 class="lru-ellipsis">Open {file.name} as a log</h2>
        <p class="lru-subtle">
          {formatBytes(file.size)}, read as {layout.format}
        </p>
      </header>
      {isTable &&
        renderSelect(
          'Key column',
          'column',
          !columns.layout.hasLongLines && <option value={WHOLE_LINE}>The entire line</option>,
        )}
      <FirstKeys preview={preview} />
      {isTable && values.column !== WHOLE_LINE && renderSelect('Size column', 'sizeColumn', undefined)}
      <label class="lru-file-field">
        <span>Capacity</span>
        <input
          class="lru-input"
          inputMode="numeric"
          value={capacity}
          aria-invalid={Number.isNaN(size)}
          onFocus={({ currentTarget }) => currentTarget.select()}
          onInput={({ currentTarget }) => setCapacity(currentTarget.value)}
        />
      </label>
      {Number.isNaN(size) && <p role="alert">The capacity must be an integer ≥ 0 or Infinity.</p>}
      {(values.allRows || !!preview?.nonLookupCount) &&
        renderCheckbox('Count every row as a lookup', 'allRows', values.allRows)}
      <footer>
        {layout.mayHaveHeader && renderCheckbox('Has a header', 'header', layout.header !== undefined)}
        <button type="button" class="lru-button" onClick={onClose}>
          Cancel
        </button>
        <button
          type="submit"
          class="lru-button primary"
          disabled={!preview || !!preview.errorMessage || Number.isNaN(size)}
        >
          Open
        </button>
      </footer>
    </form>
  );
}

function FirstKeys({ preview }: { preview: LogPreview | undefined }): JSX.Element {
  return (
    <>
      <div class="lru-file-field">
        <span>First keys</span>
        <output class="lru-log-preview" aria-label="First keys">
          {!preview?.keys.length && (
            <span class="lru-subtle">{preview ? 'None in the first lines' : 'Select the key column'}</span>
          )}
          {preview?.keys.slice(0, PREVIEW_KEY_COUNT).map((key, index) => (
            <code key={index} class="lru-ellipsis" title={key.slice(0, MAX_PREVIEW_LENGTH)}>
              {key.slice(0, MAX_PREVIEW_LENGTH)}
            </code>
          ))}
        </output>
      </div>
      {preview?.errorMessage && <p role="alert">{preview.errorMessage}</p>}
      {preview?.hasFewRepeats && !preview.errorMessage && (
        <p role="status" class="lru-log-warning">
          Almost no key repeats among the first {formatCount(preview.keys.length)}, so no cache would hit.
          Check that the key column is correct and has no timestamp or request id.
        </p>
      )}
    </>
  );
}
