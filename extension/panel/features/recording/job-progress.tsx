import './recording.css';
import type { JSX } from 'preact';
import type { Job } from './files-store.js';

/** It appears after a delay, so that it does not flash for a short job. */
export function JobProgress({ label, done, cancel }: Omit<Job, 'kind'>): JSX.Element {
  return (
    <div class="lru-job">
      <span class="lru-ellipsis">{label}…</span>
      <progress aria-label={label} value={done} />
      <button type="button" class="lru-button" onClick={cancel}>
        Cancel
      </button>
    </div>
  );
}
