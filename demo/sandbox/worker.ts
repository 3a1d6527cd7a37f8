// The entry of the sandbox's worker, which runs one program and then the prompt's input.

import { EventEmitter } from 'node:events';
import { connectSandbox } from '../../runtime/devtools/sandbox/index.js';
import { PROGRAM_FILE } from '../compile/host-names.js';
import { formatResult } from './console.js';
import { createEnvironment } from './environment.js';
import { Evaluator } from './evaluator.js';
import type { SandboxReport, SandboxRequest } from './messages.js';
import { ExitSignal } from './node/process.js';
import { Timeout } from './node/timers.js';
import type { OutputEntry } from './output-buffer.js';
import { Reporter } from './reporter.js';

const EMPTY_INPUT_NOTICE = 'The code reads its input, which is empty. You can paste text under Input.';

/** False for what a script's last statement returns when it only starts asynchronous work. */
function isAnswer(result: unknown): boolean {
  return result !== undefined && !(result instanceof EventEmitter || result instanceof Timeout);
}

function serveRequests(port: MessagePort): void {
  const post = (report: SandboxReport): void => port.postMessage(report);
  const agent = connectSandbox(PROGRAM_FILE, (message) => post({ type: 'panel', message }));
  const reporter = new Reporter(post, agent.flush);
  let input = '';
  let hasOutput = false;
  /** The program has called `process.exit`, so whatever of it still runs is silent. */
  let hasExited = false;

  function write(entry: OutputEntry): void {
    hasOutput = true;
    if (!hasExited) reporter.write(entry);
  }

  const { globals, ...scope } = createEnvironment({
    write,
    getInput(): string {
      if (input === '') write({ kind: 'notice', text: EMPTY_INPUT_NOTICE });
      return input;
    },
    onExit(): void {
      hasExited = true;
    },
  });
  Object.assign(globalThis, globals);
  const evaluator = new Evaluator({ ...scope, heartbeat: reporter.heartbeat });

  function reportError(error: unknown, prefix = 'Uncaught'): void {
    if (error instanceof ExitSignal) {
      if (error.exitCode) reporter.write({ kind: 'notice', text: `Exited with code ${error.exitCode}.` });
    } else {
      const text = error instanceof Error ? `${error.name}: ${error.message}` : formatResult(error);
      write({ kind: 'error', text: `${prefix} ${text}`, ...evaluator.findOrigin(error) });
    }
  }

  async function evaluate(request: SandboxRequest & { type: 'evaluate' }): Promise<void> {
    input = request.input;
    hasExited = false;
    try {
      const result = await evaluator.evaluate(request.code);
      // A pasted solution often ends in a bare call, whose value is its only output.
      if (request.isPrompt || (!hasOutput && isAnswer(result)))
        write({ kind: 'result', text: formatResult(result) });
    } catch (error) {
      reportError(error);
    } finally {
      reporter.send({ type: 'done' });
    }
  }

  addEventListener('error', (event): void => {
    event.preventDefault();
    reportError(event.error ?? event.message);
  });
  addEventListener('unhandledrejection', (event): void => {
    event.preventDefault();
    reportError(event.reason, 'Uncaught (in promise)');
  });
  port.onmessage = ({ data }: MessageEvent<SandboxRequest>): void => {
    if (data.type === 'panel') agent.receive(data.message);
    else void evaluate(data);
  };
}

// A stack overflow can have many frames of the runtime above the program's.
Error.stackTraceLimit = 50;
addEventListener('message', ({ ports }) => serveRequests(ports[0]), { once: true });
