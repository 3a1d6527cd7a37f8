import { escapeControls } from './escape-controls.js';
import { getTerminal, truncateToWidth } from './text-layout.js';

/** Work that finishes within this time shows no progress. */
const INITIAL_DELAY_MS = 300;
const UPDATE_INTERVAL_MS = 100;

/** A progress line on standard error, shown only on a terminal. */
export class Progress {
  readonly #isEnabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  #nextUpdateAt = performance.now() + INITIAL_DELAY_MS;
  #isVisible = false;

  /** Shows the text, at most once per UPDATE_INTERVAL_MS. */
  update(text: () => string): void {
    if (performance.now() >= this.#nextUpdateAt) this.show(text());
  }

  show(text: string): void {
    if (!this.#isEnabled) return;
    this.#nextUpdateAt = performance.now() + UPDATE_INTERVAL_MS;
    this.clear();
    this.#isVisible = true;
    process.stderr.write(
      truncateToWidth(escapeControls(text), getTerminal(process.stderr).width - 1, 'start'),
    );
  }

  clear(): void {
    if (!this.#isVisible) return;
    process.stderr.cursorTo(0);
    process.stderr.clearLine(1);
    this.#isVisible = false;
  }
}
