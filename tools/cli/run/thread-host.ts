import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { ScanReport } from '../../../runtime/protocol/index.js';
import { readJsonLines } from '../script/json-lines.js';
import type { DescendantAccess, Hello, Message, Request, Response } from '../script/messages.js';
import { ScriptSources } from '../sources/script-sources.js';
import { type DescendantServer, listenForDescendants } from './descendant-server.js';
import type { Recording, SourceRecorder, SourceSink } from './recording.js';
import { planStack, readStackLimits } from './stack-size.js';

const MAX_LABEL_LENGTH = 200;

/** The live panel's end of the threads. */
export interface LiveSink {
  addSource(hello: Hello): SourceSink;
  addCommandSocket(id: string, socket: Socket): void;
}

export interface Thread extends SourceSink {
  recorder: SourceRecorder;
  respond(request: Request | ['listen'], output: Writable): Promise<void>;
}

/** Serves the requests of the script and of its descendants, and passes their messages on. */
export class ThreadHost {
  readonly warnings: Set<string> = new Set();
  readonly scan: ScanReport = { files: [], skipped: [] };
  readonly #recording: Recording;
  readonly #live: LiveSink | undefined;
  readonly #recorders = new Set<SourceRecorder>();
  #server: Promise<DescendantServer | undefined> | undefined;

  constructor(recording: Recording, live: LiveSink | undefined) {
    this.#recording = recording;
    this.#live = live;
  }

  addThread(hello: Hello): Thread {
    const recorder = this.#recording.addSource(hello);
    const liveSink = this.#live?.addSource(hello);
    const sources = new ScriptSources(this.warnings, this.scan, hello.hasPreloads === true);
    this.#recorders.add(recorder);
    return {
      recorder,
      receive: (message) => {
        if ('warning' in message) this.warnings.add(String(message.warning));
        recorder.receive(message);
        liveSink?.receive(message);
      },
      respond: async (request, output) => {
        const response: Response =
          request[0] === 'listen' ? { result: await this.#listen() } : await sources.handleRequest(request);
        output.write(`${JSON.stringify(response)}\n`);
      },
      close: () => {
        recorder.close();
        liveSink?.close();
        this.#recorders.delete(recorder);
        if (this.#server) this.#removeScanDuplicates();
      },
    };
  }

  /** Completes the recording with what has been sent so far. Descendants that still run stay in the live panel. */
  async finishRecording(): Promise<void> {
    await (await this.#server)?.drain();
    for (const recorder of this.#recorders) recorder.close();
    if (this.#server) this.#removeScanDuplicates();
  }

  async #listen(): Promise<DescendantAccess | undefined> {
    this.#server ??= listenForDescendants((socket) => this.#serveSocket(socket)).catch((error) => {
      this.warnings.add(`Workers and child processes are not instrumented: ${error.message}`);
      return undefined;
    });
    const server = await this.#server;
    // A child process inherits at least this process's soft limit, and nothing raises it.
    const { soft } = readStackLimits();
    return (
      server && { socketPath: server.socketPath, stackSize: planStack([], { soft, hard: soft }).stackSize }
    );
  }

  #serveSocket(socket: Socket): void {
    let thread: Thread | undefined;
    readJsonLines<Message | Request>(socket, (line) => {
      if (Array.isArray(line)) void thread?.respond(line, socket);
      else if (thread) thread.receive(line);
      else if ('hello' in line) thread = this.addThread(normalizeHello(line.hello));
      else if ('commandsFor' in line) this.#live?.addCommandSocket(String(line.commandsFor), socket);
    });
    socket.on('close', () => thread?.close());
  }

  /** Each process of a cluster, and each restart, scans the same files. */
  #removeScanDuplicates(): void {
    const { scan } = this;
    scan.files = [...new Set(scan.files)];
    scan.skipped = [...new Map(scan.skipped.map((item) => [JSON.stringify(item), item])).values()];
  }
}

function normalizeHello(hello: Partial<Hello> | null): Hello {
  return {
    id: String(hello?.id).slice(0, 64),
    kind: hello?.kind === 'worker' ? 'worker' : 'process',
    label: String(hello?.label).slice(-MAX_LABEL_LENGTH),
    hasPreloads: hello?.hasPreloads === true,
  };
}
