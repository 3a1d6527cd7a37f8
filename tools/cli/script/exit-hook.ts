import { inspect } from 'node:util';
import { retainTableFunctions } from '../../../runtime/trace/recording/index.js';
import type { EventSender } from './event-sender.js';
import { verifyAll } from './verify-all.js';

/**
 * Sends the last events and the status when this thread exits, and with `verify` checks its entries first.
 * It wraps `process.emit`: a listener would run before the script's listeners, and miss the events that those cause.
 */
export function installExitHook(sender: EventSender, verify: boolean, onExit?: (code: number) => void): void {
  const { finalStatus, recorder } = sender;
  const emit = process.emit as (name: string, ...args: unknown[]) => boolean;
  let shouldVerify = verify;
  if (verify) retainTableFunctions();
  process.emit = function (this: unknown, name: string, ...args: unknown[]): boolean {
    if (name === 'uncaughtExceptionMonitor' && isUncaughtExceptionFatal()) {
      finalStatus.thrown = describeError(args[0]);
    } else if (name === 'beforeExit') {
      finalStatus.isDrained = true;
      if (shouldVerify)
        void verifyAll(recorder.targets).then((verified) => Object.assign(finalStatus, { verified }));
      shouldVerify = false;
    }
    // `_exiting` is false if the script emits the event itself.
    if (name !== 'exit' || !Reflect.get(process, '_exiting')) return emit.call(this, name, ...args);
    // A listener that calls process.exit() skips the `finally`.
    if (process.listenerCount('exit') > 0) sender.sendStatus(true);
    try {
      return emit.call(this, name, ...args);
    } finally {
      sender.sendStatus(true);
      onExit?.(Number(process.exitCode ?? args[0] ?? 0));
    }
  } as typeof process.emit;
}

function isUncaughtExceptionFatal(): boolean {
  return process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback();
}

function describeError(error: unknown): string {
  return error instanceof Error
    ? `${error.name}: ${error.message}`
    : inspect(error, { depth: 0, customInspect: false });
}
