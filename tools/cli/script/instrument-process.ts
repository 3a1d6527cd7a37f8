import { Connection } from './connection.js';
import { EventSender } from './event-sender.js';
import { installExitHook } from './exit-hook.js';
import { followChildProcesses } from './follow-child-processes.js';
import { followWorkers } from './follow-workers.js';
import {
  type DescendantSettings,
  type ExitStatus,
  type Pipes,
  SCRIPT_ID,
  type Settings,
  SIGNALS,
} from './messages.js';
import { registerModuleHooks } from './module-hooks.js';
import { serveCommands } from './serve-commands.js';
import { catchSignals } from './signals.js';
import { installStackTraceMapping } from './stack-traces.js';

/**
 * Instruments the files that this process loads from now on, and sends their events to the supervisor.
 * @param supervisorRole Whether the supervisor is this process's parent or its child.
 */
export function instrumentProcess(
  { maxEvents, verify, open }: Settings,
  descriptors: Pipes<number>,
  supervisorRole: 'parent' | 'child',
): void {
  const connection = new Connection(descriptors);
  const sender = new EventSender(connection, { maxEvents, open });

  let descendantSettings: DescendantSettings | undefined;
  const getDescendantSettings = (): DescendantSettings | undefined => {
    const access = descendantSettings ?? connection.request('listen');
    descendantSettings = access && { ...access, verify, open };
    return descendantSettings;
  };
  if (open) {
    const socketPath = getDescendantSettings()?.socketPath;
    // A child supervisor could not start the panel, and has printed why.
    if (connection.isClosed) process.exit(2);
    sender.startStreaming();
    if (socketPath) serveCommands(SCRIPT_ID, socketPath, sender.recorder, connection);
  }

  // The shell waits only for this process, so a child supervisor must print its report before this one exits.
  let mustWait = supervisorRole === 'child';
  const waitForReport = (exit: ExitStatus): void => {
    if (!mustWait) return;
    mustWait = false;
    connection.enqueue({ exit });
    connection.flush();
    if (!connection.readResponse().result) return;
    // The supervisor goes on serving the panel, until a signal ends this process.
    for (const signal of SIGNALS) process.removeAllListeners(signal);
    connection.readResponse();
  };

  // A child supervisor learns only of a signal that the terminal sends to the whole process group. It could not
  // interrupt a busy script for any other, so those keep their default action.
  catchSignals(supervisorRole === 'parent' ? SIGNALS : ['SIGINT'], descriptors.control, {
    runWhenIdle: (action) => sender.runWhenIdle(action),
    onHandled(signal): void {
      connection.enqueue({ handled: signal });
      // The script's handler may end the process with no exit event.
      sender.sendStatus(false);
    },
    onFatal(signal, frames): void {
      sender.sendStatus(false, { frames });
      waitForReport({ code: null, signal });
    },
  });
  installExitHook(sender, verify, (code) => waitForReport({ code, signal: null }));
  followChildProcesses(getDescendantSettings);
  followWorkers(getDescendantSettings, supervisorRole === 'parent');
  installStackTraceMapping();
  registerModuleHooks(connection);
}
