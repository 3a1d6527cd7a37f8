// The local socket to which the script's workers and child processes connect. It lies in a directory that only this
// user can enter. On Windows it is a named pipe, to which other users cannot write by default.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as waitForPoll } from 'node:timers/promises';

/** The path of a Unix socket is limited to 103 bytes on macOS. */
const MAX_PARENT_DIRECTORY_BYTES = 70;
/** A descendant does not retry if its connection is refused. */
const BACKLOG = 4096;
/** Accepting a connection and reading from it take one turn of the event loop each. */
const IDLE_TURNS = 3;
/** Limits the wait for a child process that outlives the script and goes on sending. */
const DRAIN_TIMEOUT_MS = 1000;

function createSocketPath(): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\lru-lens-${crypto.randomUUID()}`;
  const parent = Buffer.byteLength(tmpdir()) > MAX_PARENT_DIRECTORY_BYTES ? '/tmp' : tmpdir();
  const directory = mkdtempSync(join(parent, 'lru-lens-'));
  process.prependOnceListener('exit', () => rmSync(directory, { recursive: true, force: true }));
  return join(directory, 'socket');
}

export interface DescendantServer {
  socketPath: string;
  /** Resolves once everything that the descendants have sent so far has been read. */
  drain(): Promise<void>;
}

/** Neither the server nor its connections keep this process alive. */
export async function listenForDescendants(
  onConnection: (socket: Socket) => void,
): Promise<DescendantServer> {
  const socketPath = createSocketPath();
  let idleTurns = 0;
  const markActive = (): void => {
    idleTurns = 0;
  };
  const server = createServer((socket) => {
    markActive();
    onConnection(socket.unref().on('error', () => {}));
    socket.on('data', markActive).on('end', markActive);
  });
  await once(server.listen({ path: socketPath, backlog: BACKLOG, exclusive: true }).unref(), 'listening');
  server.on('error', () => {});
  return {
    socketPath,
    async drain(): Promise<void> {
      const deadline = performance.now() + DRAIN_TIMEOUT_MS;
      for (markActive(); idleTurns++ < IDLE_TURNS && performance.now() < deadline;) await waitForPoll();
    },
  };
}
