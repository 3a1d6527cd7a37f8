// The protocol between the script's process and the supervisor, which transforms its files and prints the report.
// They are separate processes, so that the report survives a crash of the script. Each message is a line of JSON.
// The script's workers and child processes, its descendants, each send the same lines over a local socket.
import type { PanelRequest, Reply } from '../../../runtime/protocol/index.js';
import type { EncodedBatch, GroupCounts } from '../../../runtime/trace/recording/index.js';
import type { CacheLocation, TransformContext } from '../../plugin/host/cache-entries.js';

/** The pipes between the two processes, as file descriptors or as streams. */
export interface Pipes<T> {
  /** Script to supervisor: `Message`s. A write blocks while the supervisor is behind. */
  events: T;
  /** Supervisor to the script's interrupt thread: the name of a signal. */
  control: T;
  /** Script to supervisor: a `Request`, after which the script blocks. */
  requests: T;
  /** Supervisor to script: the `Response`. */
  responses: T;
}

/** The descriptors in whichever process is the child. */
export const CHILD_DESCRIPTORS: Pipes<number> = { events: 3, control: 4, requests: 5, responses: 6 };

/** The extensions of files that may need more than Node's type stripping. */
export const COMPILABLE_FILE: RegExp = /\.(?:[cm]?ts|[jt]sx)$/;

/** A file as the rest of Node's load hook chain returned it. */
export interface LoadedFile {
  path: string;
  source: string;
  /** Absent if Node detects it later, or does not know the extension. */
  format?: string | undefined;
  /** The export conditions of the `require` or `import`. */
  conditions: string[];
  /** If set, the supervisor stores the result in the disk cache under this name. */
  entryName?: string;
}

export interface TransformedFile {
  source: string;
  format?: string | undefined;
  /** JSON of the source map from `source` to the code that plain Node would run. Absent if `source` ends in it. */
  sourceMap?: string | undefined;
  /** esbuild compiled it, so its imports resolve as they do in TypeScript. */
  isCompiled?: boolean;
  /** It is a bundle, which reaches the runtime through the global of this name. */
  runtimeName?: string;
}

/** The supervisor's methods. No parser or compiler is loaded into the script's process. */
export interface SourceService {
  /** Returns undefined if the file runs unchanged. */
  transform(file: LoadedFile): Promise<TransformedFile | undefined>;
  resolveAsTypeScript(specifier: string, importer: string): Promise<string | undefined>;
  /** Returns undefined if there is no disk cache. */
  locateCache(): CacheLocation | undefined;
  /** Reports what a cached transform of `path` skipped. Returns false instead if the entry is outdated. */
  restoreContext(path: string, context: TransformContext): boolean;
}

export interface SupervisorService extends SourceService {
  /** Opens the socket for descendants, on the first call. Returns undefined if that fails. */
  listen(): DescendantAccess | undefined;
}

export interface DescendantAccess {
  socketPath: string;
  /** The value of `--stack-size` for a child process. */
  stackSize: number;
}

export type Request = [method: keyof SourceService, ...args: unknown[]];
export interface Response {
  result?: unknown;
  error?: { name: string; message: string; stack: string | undefined };
}

/** The environment variable that holds `Settings`. The preload deletes it before the script starts. */
export const SETTINGS_VARIABLE = 'LRU_LENS_RUN';
/** The name under which a descendant gets its `DescendantSettings`: an environment variable, or a worker's environment data. */
export const DESCENDANT_VARIABLE = 'LRU_LENS_PARENT';
/** The `Symbol.for` key of the global function that the interrupt thread calls. */
export const INTERRUPT_KEY = 'lru-lens.interrupt';

/** The `Hello.id` of the script's main thread. */
export const SCRIPT_ID = 'script';
/** The limit of a trace file. */
export const MAX_CACHES = 100_000;

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
export type Signal = (typeof SIGNALS)[number];

export interface Settings {
  maxEvents: number;
  verify: boolean;
  /** A panel may be open: events are sent promptly and without a limit, and commands are accepted. */
  open: boolean;
}

export interface DescendantSettings extends Omit<Settings, 'maxEvents'>, DescendantAccess {
  /** The value of NODE_OPTIONS that a child process would have under plain Node. */
  nodeOptions?: string | undefined;
  /** The path of a worker's script. */
  workerPath?: string | undefined;
}

/** The first message of each descendant. */
export interface Hello {
  /** Unique within a run. */
  id: string;
  kind: 'process' | 'worker';
  label: string;
  /** Node options made it run other code before its script. */
  hasPreloads?: boolean;
}

/** Supervisor to a thread's command socket. `panel` identifies the browser tab. */
export interface PanelCommand {
  panel: string;
  request: PanelRequest;
}

/** One of the two is null. Both are if the supervisor is the child and the script died without notice. */
export interface ExitStatus {
  code: number | null;
  signal: NodeJS.Signals | null;
}

/** Sent after all events so far. */
export interface Status {
  /** Epoch milliseconds. */
  time: number;
  /** Present once the recording is full. */
  counted?: GroupCounts[] | undefined;
  /** The event loop ran empty. */
  isDrained?: boolean;
  /** The uncaught exception, as text. */
  thrown?: string | undefined;
  /** The stack at which a signal interrupted the script: frames such as `solve (a.js:3:9)`, innermost first. */
  frames?: string[];
  /** How many of the entries `--verify` checked, and how many of the calls return the same with no cache. */
  verified?:
    | {
        checked: number;
        entries: number;
        calls: number;
        agreeing: number;
        /** The names of the functions whose cache changes a result. */
        differingNames: string[];
        warnings: string[];
      }
    | undefined;
}

export type Message =
  | { hello: Hello }
  /** The batches of one read belong together, since a snapshot may span them. All but the last are partial. */
  | { batch: EncodedBatch; isPartial?: boolean }
  /** The only message on a command socket: the `id` of its thread. */
  | { commandsFor: string }
  | { reply: Reply; panel: string; commandId: number }
  | { isFull: true }
  | { status: Status }
  | { warning: string }
  /** The script has its own handler for this signal. */
  | { handled: Signal }
  /** The script is about to exit. Sent only to a supervisor that is its child, which cannot wait for it. */
  | { exit: ExitStatus };
