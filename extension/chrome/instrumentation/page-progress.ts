import type { SkippedCode } from '../../../runtime/protocol/index.js';
import type { InstrumentationState } from '../../panel/model/connection/instrumenter.js';

/** A development server can deliver thousands of modules in a few seconds. */
const PUBLISH_DELAY_MS = 100;

export type ProgressState = Pick<InstrumentationState, 'pendingFiles' | 'finishedFileCount' | 'report'>;

export const NO_PROGRESS: ProgressState = {
  pendingFiles: [],
  finishedFileCount: 0,
  report: { files: [], skipped: [] },
};

/** Collects what happens to the responses of one page load. It publishes nothing after `signal` is aborted. */
export class PageProgress {
  readonly signal: AbortSignal;
  readonly #publish: (state: ProgressState) => void;
  readonly #pendingFiles: string[] = [];
  readonly #resultsByUrl = new Map<string, { file: string; skipped: SkippedCode[] }>();
  #finishedFileCount = 0;
  #isPublishScheduled = false;

  constructor(publish: (state: ProgressState) => void, signal: AbortSignal) {
    this.#publish = publish;
    this.signal = signal;
    publish(NO_PROGRESS);
  }

  startFile(file: string): void {
    this.#pendingFiles.push(file);
    this.#schedulePublish();
  }

  finishFile(url: string, file: string, skipped: SkippedCode[]): void {
    this.#pendingFiles.splice(this.#pendingFiles.indexOf(file), 1);
    this.#finishedFileCount++;
    this.addResult(url, file, skipped);
  }

  addResult(url: string, file: string, skipped: SkippedCode[]): void {
    this.#resultsByUrl.set(url, { file, skipped });
    this.#schedulePublish();
  }

  #schedulePublish(): void {
    if (this.#isPublishScheduled) return;
    this.#isPublishScheduled = true;
    setTimeout((): void => {
      this.#isPublishScheduled = false;
      if (!this.signal.aborted) this.#publish(this.#getState());
    }, PUBLISH_DELAY_MS);
  }

  #getState(): ProgressState {
    const results = [...this.#resultsByUrl.values()];
    const scanned = results.filter(
      ({ file, skipped }) => !skipped.some((item) => item.file === file && item.line === undefined),
    );
    return {
      pendingFiles: [...this.#pendingFiles],
      finishedFileCount: this.#finishedFileCount,
      report: {
        files: [...new Set(scanned.map(({ file }) => file))],
        skipped: results.flatMap(({ skipped }) => skipped),
      },
    };
  }
}
