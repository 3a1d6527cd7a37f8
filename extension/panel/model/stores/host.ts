import type { SourceLocation } from '../../../../runtime/protocol/index.js';
import type { Instrumenter } from '../connection/instrumenter.js';
import type { PanelStore } from './panel-store.js';

/** Stores large data across a reload. An id starts each key, and is the epoch time at which its data was begun. */
export interface ChunkStore {
  put(key: [id: number, ...order: number[]], chunk: unknown): void;
  /** In the order of their keys. */
  getAll(id: number): Promise<unknown[]>;
  delete(id: number): void;
  /** Calls `listener` at the last moment for a `put`. Returns a function that removes it. */
  onUnload(listener: () => void): () => void;
}

/** The services that the panel needs from its environment: the extension, a page, or an HTML file. */
export interface Host {
  /**
   * If the page's Content Security Policy forbids workers, this throws or returns a worker that fails to
   * start.
   */
  startSizingWorker(): Worker;
  /** The script of an HTML file that shows a trace. */
  loadViewerScript(): Promise<string>;
  instrumenter?: Instrumenter;
  /** Storage that survives a reload, for a panel that is unloaded with its page. */
  storage?: Pick<Storage, 'getItem' | 'setItem'>;
  chunkStore?: ChunkStore;
  /** The embedding page's code editor: the `editor` option of `mountPanel`. */
  editor?: {
    openLocation(location: SourceLocation): boolean;
    highlightLocation?(location: SourceLocation | undefined): void;
  };
}

const hosts = new WeakMap<PanelStore, Host>();

export function setHost(panel: PanelStore, host: Host): void {
  hosts.set(panel, host);
}

/** Undefined for a store that was not mounted. */
export function getHost(panel: PanelStore): Host | undefined {
  return hosts.get(panel);
}
