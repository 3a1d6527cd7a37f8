// The entry point of a supervisor that is the script's child: see run-in-process.ts.
import { once } from 'node:events';
import { Socket } from 'node:net';
import type { RunCommand } from '../command-line.js';
import type { LivePanel } from '../live/live-panel.js';
import { CHILD_DESCRIPTORS } from '../script/messages.js';
import { handleOutputErrors, printError } from '../terminal/errors.js';
import { superviseAndReport } from './run-script.js';

const openReader = (fd: number): Socket => new Socket({ fd, writable: false });
const openWriter = (fd: number): Socket => new Socket({ fd, readable: false });

const scriptPid = process.ppid;
const { events, requests, control, responses } = CHILD_DESCRIPTORS;
const pipes = {
  events: openReader(events),
  requests: openReader(requests),
  control: openWriter(control),
  responses: openWriter(responses),
};

handleOutputErrors();
const command: RunCommand = JSON.parse(process.argv[2]);
const closed = once(pipes.events, 'close').then(() => ({ code: null, signal: null }));
const forceKill = (): boolean => process.ppid === scriptPid && process.kill(scriptPid, 'SIGKILL');

async function startLivePanel(): Promise<LivePanel> {
  try {
    return await (await import('../live/live-panel.js')).startLivePanel(command);
  } catch (error) {
    printError(error);
    // The script has not started yet, and exits when its pipes close.
    process.exit();
  }
}

const live = command.open ? await startLivePanel() : undefined;
const scriptProcess = { pipes, hasPreloads: true, closed, forceKill };
const outcome = await superviseAndReport(command, scriptProcess, live?.hub).catch(printError);
if (live && outcome) {
  // Without an exit code, the script's process is already dead or about to be.
  const isStoppedByUser = outcome.isStoppedByUser || outcome.code === null;
  const finished = live.finish({ ...outcome, isStoppedByUser }, closed);
  // The script's process waits for a second response, but any signal now ends it.
  if (!isStoppedByUser) pipes.responses.write('{"result":true}\n');
  await finished;
}
// This releases the script. The supervisor exits after it, when the pipes close.
pipes.responses.write('{}\n');
