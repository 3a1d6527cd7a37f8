import type { BufferProbe } from '../../capture/buffer-probe.js';
import { sweepTables } from '../../capture/tables/sweep.js';
import type { Reply } from '../../protocol/messages.js';
import type { CommandRunner } from './command-runner.js';

const CELLS_BEFORE_COMMAND = 100_000;

/** Runs a command that has not been validated yet. It never throws. */
export function runCommand(
  runner: CommandRunner,
  cache: BufferProbe | undefined,
  command: unknown,
  isPaused: boolean,
): Reply {
  if (!cache?.getTarget()) return { ok: false, error: 'This cache no longer exists.' };
  try {
    sweepTables([cache], CELLS_BEFORE_COMMAND);
    // A result that is not serializable must fail here, not in every later flush.
    return JSON.parse(JSON.stringify({ ok: true, result: runner.run(cache, command, isPaused) }));
  } catch (error) {
    return { ok: false, error: error instanceof Error ? String(error.message) : 'The command failed.' };
  }
}
