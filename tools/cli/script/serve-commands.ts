import { connect } from 'node:net';
import type { BatchRecorder } from '../../../runtime/trace/recording/index.js';
import type { Connection } from './connection.js';
import { readJsonLines } from './json-lines.js';
import type { Message, PanelCommand } from './messages.js';

type Commands = typeof import('../../../runtime/devtools/commands/index.js');

/** Runs the commands of the live panel in this thread, whenever its event loop turns. */
export function serveCommands(
  id: string,
  socketPath: string,
  recorder: BatchRecorder,
  connection: Connection,
): void {
  /** Each tab has its own undo history, verification and memory estimate. */
  const runners = new Map<string, InstanceType<Commands['CommandRunner']>>();
  let commands: Promise<Commands> | undefined;

  async function handleCommand({ panel, request }: PanelCommand): Promise<void> {
    commands ??= import('../../../runtime/devtools/commands/index.js');
    const { CommandRunner, runCommand } = await commands;
    if (request.type === 'disconnect') {
      runners.get(panel)?.dispose();
      runners.delete(panel);
    } else if (request.type === 'resync') {
      recorder.resync();
      recorder.readBatches(true);
    } else if (request.type === 'command') {
      const runner = runners.getOrInsertComputed(panel, () => new CommandRunner());
      const reply = runCommand(runner, recorder.watcher.caches.get(request.cache), request.command, false);
      // The reply follows the events that the command caused.
      recorder.readBatches(true);
      connection.enqueue({ reply, panel, commandId: request.id });
      connection.flush();
    }
  }

  const socket = connect(socketPath).unref();
  socket.on('error', () => {}).write(`${JSON.stringify({ commandsFor: id } satisfies Message)}\n`);
  // An unhandled rejection would end the program.
  readJsonLines<PanelCommand>(socket, (command) => void handleCommand(command).catch(() => {}));
}
