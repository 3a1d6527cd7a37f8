import { createStore, type StoreApi } from 'zustand/vanilla';
import { type CompiledProgram, compileProgram } from '../compile/compile-program.js';
import { SourceError } from '../compile/source-error.js';
import type { Program } from '../documents/program.js';
import { OutputBuffer, type OutputEntry } from '../sandbox/output-buffer.js';
import { Sandbox, type SandboxCallbacks } from './sandbox.js';

/** `idle`: no worker exists. `ready`: the worker is alive, and no evaluation is pending. */
export type RunStatus = 'idle' | 'starting' | 'running' | 'ready' | 'stopping' | 'stopped';

export interface RunState {
  status: RunStatus;
  output: Pick<OutputBuffer, 'entries' | 'droppedCount'>;
  /** The panel has edited a cache of this run. */
  hasEdits: boolean;
}

export interface RunnerCallbacks {
  /** Called when the previous worker has ended, before the next one starts. */
  onReset(): void;
  onError(line: number, message: string): void;
}

export function isWorkerAlive({ status }: RunState): boolean {
  return status === 'starting' || status === 'running' || status === 'ready';
}

/** Output is rendered after a delay, which is longer once its buffer is full, so that a loop that prints cannot occupy the page. */
const OUTPUT_DELAY_MS = 50;
const FULL_OUTPUT_DELAY_MS = 500;
const OBJECT_LITERAL = /^\s*\{[\s\S]*\}\s*$/;
const OVERFLOW_MESSAGE = /call stack size|too much recursion/;
const UNWATCHED_NOTICE =
  'The stack overflowed while recursions with no cache were watched, so the code runs again without watching them.';

/**
 * Watching enlarges a recursion's stack frames, which must not break a correct program. So an overflow is retried
 * `unwatched`. If that overflows too, the fault is the program's, and a `final` watched run shows its calls.
 */
type Attempt = 'first' | 'unwatched' | 'final';

/** Runs one program at a time, each in a new sandbox, and evaluates the prompt's input in it. */
export class Runner {
  readonly store: StoreApi<RunState>;
  readonly #callbacks: RunnerCallbacks;
  #output = new OutputBuffer();
  #run: { sandbox: Sandbox; compiled: CompiledProgram; input: string } | undefined;
  /** Starts the next attempt. Undefined if an overflow needs none. */
  #retry: (() => void) | undefined;
  /** Incremented by each reset, so that a compilation that it overtakes is discarded. */
  #generation = 0;
  #pendingCount = 0;
  #lastError: OutputEntry | undefined;
  #publishTimer: ReturnType<typeof setTimeout> | undefined;
  /** The prompt's input is evaluated in order, although its compilation is asynchronous. */
  #lastEvaluation: Promise<void> = Promise.resolve();

  constructor(callbacks: RunnerCallbacks) {
    this.#callbacks = callbacks;
    this.store = createStore<RunState>(() => ({ status: 'idle', output: this.#output, hasEdits: false }));
  }

  /** Ends the worker, and discards its output and its caches. */
  reset(): void {
    this.#generation++;
    this.#run?.sandbox.close();
    this.#run = this.#retry = undefined;
    this.#pendingCount = 0;
    this.#output = new OutputBuffer();
    this.store.setState({ status: 'idle', output: this.#output, hasEdits: false });
    this.#callbacks.onReset();
  }

  run(program: Program, attempt: Attempt = 'first'): void {
    const { hasEdits } = this.store.getState();
    this.reset();
    if (hasEdits)
      this.#print({ kind: 'notice', text: 'Started afresh: your edits in the panel were discarded.' });
    if (attempt === 'unwatched') this.#print({ kind: 'notice', text: UNWATCHED_NOTICE });
    this.store.setState({ status: 'starting' });
    this.#lastEvaluation = this.#start(program, this.#generation, attempt);
  }

  async stop(): Promise<void> {
    const run = this.#run;
    if (!isWorkerAlive(this.store.getState())) return;
    if (!run) return this.reset();
    this.store.setState({ status: 'stopping' });
    await run.sandbox.stop();
    if (run !== this.#run) return;
    this.#print({ kind: 'notice', text: 'Stopped. The panel keeps what was recorded.' });
    this.store.setState({ status: 'stopped' });
  }

  /** Evaluates `source` in the scope of the program. */
  evaluate(source: string): void {
    const generation = this.#generation;
    // A retry would discard the prompt's state.
    this.#retry = undefined;
    this.#lastEvaluation = this.#lastEvaluation.then(async () => {
      const compiled = await compileProgram(
        OBJECT_LITERAL.test(source) ? `(${source})` : source,
        'prompt',
      ).catch((error: Error) => error);
      if (generation !== this.#generation) return;
      this.#print({ kind: 'input', text: source });
      if (compiled instanceof Error) this.#print({ kind: 'error', text: String(compiled) });
      else this.#sendCode(compiled.code, true);
    });
  }

  async #start(program: Program, generation: number, attempt: Attempt): Promise<void> {
    const { code, input } = program;
    try {
      const [compiled, { SANDBOX_SCRIPT }] = await Promise.all([
        compileProgram(code, undefined, attempt !== 'unwatched'),
        import('virtual:sandbox-script'),
      ]);
      if (generation !== this.#generation) return;
      for (const { message, line } of compiled.warnings)
        this.#print({ kind: 'warning', text: message, line });
      const sandbox = new Sandbox(SANDBOX_SCRIPT, {
        onReport: this.#handleReport,
        onEdit: () => this.store.setState({ hasEdits: true }),
      });
      this.#run = { sandbox, compiled, input };
      if (attempt === 'unwatched') this.#retry = () => this.run(program, 'final');
      else if (attempt === 'first' && compiled.hasRecursions)
        this.#retry = () => this.run(program, 'unwatched');
      this.#sendCode(compiled.code, false);
    } catch (error) {
      if (generation !== this.#generation) return;
      this.#print({
        kind: 'error',
        text: String(error),
        line: error instanceof SourceError ? error.line : undefined,
      });
      this.store.setState({ status: 'idle' });
    }
  }

  #sendCode(code: string, isPrompt: boolean): void {
    if (!this.#run || !isWorkerAlive(this.store.getState())) return;
    this.#run.sandbox.send({ type: 'evaluate', code, input: this.#run.input, isPrompt });
    this.#pendingCount++;
    this.store.setState({ status: 'running' });
  }

  readonly #handleReport: SandboxCallbacks['onReport'] = (report) => {
    if (report.type === 'output') {
      const hasOverflowed = report.entries.some(
        ({ kind, text }) => kind === 'error' && OVERFLOW_MESSAGE.test(text),
      );
      if (hasOverflowed && this.#retry && isWorkerAlive(this.store.getState())) return this.#retry();
      for (const entry of report.entries)
        entry.line ??= entry.position && this.#run?.compiled.findLine(entry.position);
      this.#output.merge(report);
      const delay = this.#output.droppedCount > 0 ? FULL_OUTPUT_DELAY_MS : OUTPUT_DELAY_MS;
      this.#publishTimer ??= setTimeout(() => this.#publishOutput(), delay);
    } else if (--this.#pendingCount === 0 && this.store.getState().status === 'running') {
      this.#publishOutput();
      this.store.setState({ status: 'ready' });
    }
  };

  #print(entry: OutputEntry): void {
    this.#output.append(entry);
    this.#publishOutput();
  }

  #publishOutput(): void {
    clearTimeout(this.#publishTimer);
    this.#publishTimer = undefined;
    const { entries, droppedCount } = this.#output;
    this.store.setState({ output: { entries, droppedCount } });
    const error = entries.findLast(({ kind, line }) => kind === 'error' && line !== undefined);
    if (error?.line && error !== this.#lastError) this.#callbacks.onError(error.line, error.text);
    this.#lastError = error;
  }
}
