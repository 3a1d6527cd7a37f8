import type { JSX } from 'preact';
import { describeRedaction, keepsName } from '../../../../runtime/trace/files/index.js';
import { usePanel, useSelectedCache } from '../../model/stores/hooks.js';
import { formatPlural } from '../../ui/format/quantities.js';
import type { ExportFormat, ExportOptions } from './export-file.js';

interface ExportFormProps {
  options: ExportOptions;
  onChange(options: ExportOptions): void;
  onSubmit(): void;
}

export function ExportForm({ options, onChange, onSubmit }: ExportFormProps): JSX.Element {
  const source = usePanel((state) => state.imported?.name ?? 'the live history');
  const eventCount = usePanel((state) => state.timeline.log.length);
  const cache = useSelectedCache()?.name;
  const isHtml = options.format === 'html';
  const isTrace = options.format === 'trace' || isHtml;
  const anonymize = isTrace && options.anonymize;
  const hasApplicationData = !anonymize && options.format !== 'ids';
  const formats: [ExportFormat, string, string][] = [
    ['trace', 'Trace', 'opens in LRU Lens'],
    ['html', 'HTML file', 'with this panel, opens in any browser'],
    ['events', 'Events as CSV', 'of every cache'],
    ['entries', 'Entries as CSV', `of ${cache}, as shown`],
    ['ids', 'Access ids', `of ${cache}, for libCacheSim or Caffeine`],
  ];
  return (
    <form
      class="lru-file-form"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <h2 class="lru-ellipsis">
        Export {source} <span class="lru-subtle">· {formatPlural(eventCount, 'event')}</span>
      </h2>
      <div role="radiogroup" aria-label="Format">
        {formats.map(([format, name, note]) => (
          <label key={format} class="lru-checkbox">
            <input
              type="radio"
              name="format"
              checked={options.format === format}
              onChange={() => onChange({ ...options, format })}
            />
            {name} <span class="lru-subtle lru-ellipsis">{note}</span>
          </label>
        ))}
      </div>
      <div>
        <label class="lru-checkbox">
          <input
            type="checkbox"
            disabled={!hasApplicationData}
            checked={options.maskCredentials || !hasApplicationData}
            onChange={({ currentTarget }) => onChange({ ...options, maskCredentials: currentTarget.checked })}
          />
          Mask credentials
        </label>
        <label
          class="lru-checkbox"
          title="For sharing a trace. Timestamps, counts and identifiers from your code are retained."
        >
          <input
            type="checkbox"
            disabled={!isTrace}
            checked={anonymize}
            onChange={({ currentTarget }) => onChange({ ...options, anonymize: currentTarget.checked })}
          />
          Leave out values and replace keys
        </label>
        <label class="lru-checkbox">
          <input
            type="checkbox"
            disabled={isHtml}
            checked={options.gzip && !isHtml}
            onChange={({ currentTarget }) => onChange({ ...options, gzip: currentTarget.checked })}
          />
          Compress with gzip
        </label>
      </div>
      <div role="status">
        <p class={hasApplicationData && !options.maskCredentials ? 'lru-log-warning' : 'lru-subtle'}>
          {options.format === 'ids'
            ? 'Keys are replaced with numbers, and nothing else is included.'
            : describeRedaction({ anonymize, maskCredentials: options.maskCredentials })}
        </p>
        {anonymize && <RetainedNames />}
      </div>
      <footer>
        <button type="submit" class="lru-button primary">
          Download
        </button>
      </footer>
    </form>
  );
}

/**
 * Lists the cache names that anonymization retains, since personal data such as `adaLovelace` looks like an
 * identifier.
 */
function RetainedNames(): JSX.Element | null {
  const { caches } = usePanel((state) => state.timeline);
  const names = new Set([...caches.values()].filter(keepsName).map(({ name }) => name));
  return names.size === 0 ? null : (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
    <p class="lru-subtle lru-retained-names" tabIndex={0}>
      Retained names: {[...names].join(', ')}
    </p>
  );
}
