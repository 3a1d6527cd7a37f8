import { instrument } from '../../runtime/devtools/sandbox/index.js';
import { HEARTBEAT, HOST, PROGRAM_FILE } from '../compile/host-names.js';
import type { OutputEntry } from './output-buffer.js';

/** The first frame of a V8, SpiderMonkey or JavaScriptCore stack trace that is in the editor's code. */
const PROGRAM_FRAME = new RegExp(`(?:^ +at (?:.* \\()?|@)(?:async )?${PROGRAM_FILE}:(\\d+):(\\d+)`, 'm');

export interface EvaluatorOptions {
  /** The variables that are in scope around the program, such as `require`. */
  variables: Record<string, unknown>;
  requireModule(specifier: string): unknown;
  heartbeat(): void;
}

/** Runs the output of `compileProgram`. Each program is nested in the scope of the previous one. */
export class Evaluator {
  #evaluateInScope: (code: string) => () => Promise<unknown>;
  #lastThrow: { value: unknown; line: number | undefined } | undefined;
  readonly #requireModule: EvaluatorOptions['requireModule'];

  constructor({ variables, requireModule, heartbeat }: EvaluatorOptions) {
    this.#requireModule = requireModule;
    // A global, so that a function still works after `toString` and `new Function`.
    Object.defineProperty(globalThis, HEARTBEAT, { value: heartbeat, configurable: true });
    const scope = { ...variables, [HOST]: this.#createHost() };
    const createScope = new Function(...Object.keys(scope), 'return __code => eval(__code)');
    this.#evaluateInScope = createScope(...Object.values(scope));
  }

  async evaluate(code: string): Promise<unknown> {
    return this.#evaluateInScope(code)();
  }

  /** Returns the line of the `throw` that threw `error`, and the position at which it was created. */
  findOrigin(error: unknown): Pick<OutputEntry, 'line' | 'position'> {
    const line = Object.is(this.#lastThrow?.value, error) ? this.#lastThrow?.line : undefined;
    const frame = error instanceof Error ? PROGRAM_FRAME.exec(String(error.stack)) : null;
    return { line, position: frame ? { line: Number(frame[1]), column: Number(frame[2]) - 1 } : undefined };
  }

  /** Creates the object that compiled code calls. */
  #createHost(): object {
    const recordThrow = (value: unknown, line: number | undefined): unknown => {
      this.#lastThrow = { value, line };
      return value;
    };
    return {
      runtime: instrument,
      importMeta: { main: true, url: `file:///${PROGRAM_FILE}`, filename: `/${PROGRAM_FILE}`, dirname: '/' },
      recordThrow,
      enterScope: (evaluateInScope: (code: string) => () => Promise<unknown>): void => {
        this.#evaluateInScope = evaluateInScope;
      },
      importAsync: async (specifier: string) => this.#importBinding(specifier, undefined),
      importBinding: (specifier: string, name: string | undefined, line: number | undefined): unknown => {
        try {
          return this.#importBinding(specifier, name);
        } catch (error) {
          throw recordThrow(error, line);
        }
      },
    };
  }

  /** Returns the export `name`, or without one the namespace. A CommonJS module is its own default export. */
  #importBinding(specifier: string, name: string | undefined): unknown {
    const exports = this.#requireModule(specifier) as Record<string, unknown>;
    const namespace: Record<string, unknown> = { default: exports, ...exports };
    if (name === undefined) return namespace;
    if (name in namespace) return namespace[name];
    throw new SyntaxError(`The module '${specifier}' does not provide an export named '${name}'`);
  }
}
