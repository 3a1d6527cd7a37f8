import type { Workload } from '../../../../runtime/analysis/sizing/index.js';
import type { Host } from '../../model/stores/host.js';
import { createSizer, type SizingRequest, type SizingResponse } from './sizer.js';

/** A workload this small runs inline: it is fast, and does not depend on the content security policy. */
const MAX_INLINE_STEPS = 5000;
/** Lower, since a recursive or weighted cache is simulated again at each size. */
const MAX_INLINE_SIMULATED_STEPS = 500;

function getTransferables(request: SizingRequest): ArrayBuffer[] {
  if (!('workload' in request)) return [];
  const { steps, weighing, recursion = {} } = request.workload;
  return [steps, weighing?.weights, ...Object.values(recursion)]
    .filter(ArrayBuffer.isView)
    .map((array) => array.buffer as ArrayBuffer);
}

function isSmallWorkload({ steps, recursion, weighing }: Workload): boolean {
  return steps.length <= (recursion || weighing ? MAX_INLINE_SIMULATED_STEPS : MAX_INLINE_STEPS);
}

export interface SizingListener {
  onResponse(response: SizingResponse): void;
  onError(message: string): void;
}

/** Runs sizing in a worker, or inline if the workload is small or the page blocks the worker. */
export class SizingThread {
  readonly #host: Host | undefined;
  readonly #listener: SizingListener;
  readonly #handleInline: (request: SizingRequest) => void;
  #worker: Worker | undefined;
  #workerState: 'untried' | 'starting' | 'running' | 'refused' = 'untried';
  /** Requests sent before the worker's first response, which run inline if it fails to start. */
  #pendingRequests: SizingRequest[] = [];
  #isInline = true;
  #isStopped = false;

  constructor(host: Host | undefined, listener: SizingListener) {
    this.#host = host;
    this.#listener = listener;
    this.#handleInline = createSizer((response) => listener.onResponse(response));
  }

  send(request: SizingRequest): void {
    if ('workload' in request) this.#isInline = isSmallWorkload(request.workload);
    if (!this.#isInline && this.#workerState === 'untried') this.#startWorker();
    if (this.#isInline || !this.#worker) {
      setTimeout(() => this.#runInline(request));
    } else if (this.#workerState === 'running') {
      this.#worker.postMessage(request, getTransferables(request));
    } else {
      this.#pendingRequests.push(request);
      this.#worker.postMessage(request);
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#terminateWorker();
  }

  #startWorker(): void {
    try {
      this.#worker = this.#host?.startSizingWorker();
    } catch {
      // Trusted Types throw synchronously; a content security policy fires an error event instead.
    }
    this.#workerState = this.#worker ? 'starting' : 'refused';
    if (!this.#worker) return;
    this.#worker.onmessage = ({ data }: MessageEvent<SizingResponse>): void => {
      this.#workerState = 'running';
      this.#pendingRequests = [];
      this.#listener.onResponse(data);
    };
    this.#worker.onerror = (event): void => {
      event.preventDefault();
      if (event.message) this.#listener.onError(event.message);
      else this.#fallBackToInline();
    };
  }

  #fallBackToInline(): void {
    this.#terminateWorker();
    this.#workerState = 'refused';
    for (const request of this.#pendingRequests.splice(0)) this.#runInline(request);
  }

  #terminateWorker(): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #runInline(request: SizingRequest): void {
    try {
      if (!this.#isStopped) this.#handleInline(request);
    } catch (error) {
      this.#listener.onError((error as Error).message);
    }
  }
}
