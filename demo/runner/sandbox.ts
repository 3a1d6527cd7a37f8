import * as v from 'valibot';
import { SandboxReport, type SandboxRequest } from '../sandbox/messages.js';
import { PanelRelay, type RelayCallbacks } from './panel-relay.js';
import { type SandboxFrame, startSandboxFrame } from './sandbox-frame.js';

/** The time for which messages are still accepted from a worker that is being terminated. */
const STOP_GRACE_MS = 200;

export interface SandboxCallbacks extends Omit<RelayCallbacks, 'toWorker'> {
  onReport(report: Exclude<SandboxReport, { type: 'panel' }>): void;
}

/** The page's end of one worker. */
export class Sandbox {
  readonly #frame: SandboxFrame;
  readonly #relay: PanelRelay;

  constructor(script: string, { onReport, onEdit }: SandboxCallbacks) {
    this.#frame = startSandboxFrame(script);
    this.#relay = new PanelRelay({
      toWorker: (message) => this.send({ type: 'panel', message }),
      onEdit,
    });
    this.#frame.port.onmessage = ({ data }): void => {
      if (!v.is(SandboxReport, data)) return;
      if (data.type === 'panel') this.#relay.handleWorkerMessage(data.message);
      else onReport(data);
    };
  }

  send(request: SandboxRequest): void {
    this.#frame.port.postMessage(request);
  }

  /** Terminates the worker, and resolves once its output has arrived. The panels still get all its events. */
  async stop(): Promise<void> {
    this.#frame.terminate();
    await new Promise((resolve) => setTimeout(resolve, STOP_GRACE_MS));
    this.#closePort();
    void this.#relay.end();
  }

  /** Terminates the worker, and discards its messages that are still in flight. */
  close(): void {
    this.#frame.terminate();
    this.#closePort();
    this.#relay.close();
  }

  #closePort(): void {
    this.#frame.port.onmessage = null;
    this.#frame.port.close();
  }
}
