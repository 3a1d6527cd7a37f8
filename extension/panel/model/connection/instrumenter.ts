import type { StoreApi } from 'zustand/vanilla';
import type { ScanReport } from '../../../../runtime/protocol/index.js';

export interface InstrumentationState {
  /** `suspended`: the tab shows another origin than `origin`, and is instrumented again when it returns. */
  status: 'off' | 'starting' | 'on' | 'suspended';
  origin: string;
  /** The scripts and documents of the current page that wait for the transform. */
  pendingFiles: string[];
  finishedFileCount: number;
  report: ScanReport;
  /** Why instrumentation did not start or has stopped, or what it needs from the user. */
  notice?: { kind: 'info' | 'warning' | 'error'; text: string };
}

/** Passes the scripts of the inspected tab through the transform. Only the extension has one. */
export interface Instrumenter {
  store: StoreApi<InstrumentationState>;
  /** Starts to instrument the tab's current origin, and reloads the tab. A failure becomes the state's `notice`. */
  start(): Promise<void>;
  stop(): void;
}
