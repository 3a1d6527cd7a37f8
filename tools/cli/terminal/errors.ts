import { escapeControls } from './escape-controls.js';

/** Prints an error of the command itself on one line, and sets the exit code to 2. */
export function printError(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`lru-lens: ${escapeControls(message)}\n`);
  process.exitCode = 2;
}

/** A reader such as `head` may close the pipe early, which is not an error and does not change the exit code. */
function onStdoutError(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') printError(error);
}

export function handleOutputErrors(): void {
  if (process.stdout.listeners('error').includes(onStdoutError)) return;
  process.stdout.on('error', onStdoutError);
  process.stderr.on('error', () => {});
}
