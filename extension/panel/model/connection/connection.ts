import { type Breakpoint, isPageMessage, type Source } from '../../../../runtime/protocol/index.js';
import { Timeline } from '../../../../runtime/replay/index.js';
import { SourceLink } from './source-link.js';
import type { Frame, PageStatus, Transport } from './transport.js';
import { type RuntimeVersion, type UnreadableSource, UnreadableSources } from './unreadable-sources.js';

/** Older events are trimmed, unless a recording holds the timeline. */
export const MAX_RETAINED_EVENTS = 1_000_000;
/** Each trim makes the panel draw at once, so events are discarded in large steps. */
const MIN_TRIMMED_EVENTS = 80_000;
/** Checkpoints are denser than for an imported file, which may have many more events. */
const CHECKPOINT_SPACING = 0.5;
const MAX_SOURCES = 500;

/**
 * The panel's model of the live page: one timeline with the events of every source in its frames and workers.
 */
export class Connection {
  /** A new object after a navigation or `clearHistory`. Cache ids are never reused. */
  timeline = new Timeline(CHECKPOINT_SPACING);
  status: PageStatus = 'ready';
  paused = false;
  readonly #onChange: () => void = () => {};
  readonly #stopTransport: () => void;
  /** By the source's address. */
  readonly #links = new Map<string, SourceLink>();
  /**
   * The next sequence number of each closed source, by address, in case it returns from the back/forward
   * cache.
   */
  readonly #resumePositions = new Map<string, number>();
  readonly #unreadableSources = new UnreadableSources(MAX_SOURCES);
  #closedLinksDropCount = 0;
  #holdCount = 0;
  #lastCacheId = 0;
  #lastSourceId = 0;

  constructor(
    readonly transport: Transport,
    onChange: () => void,
  ) {
    this.#stopTransport = transport.start({
      message: (frame, data) => this.#receive(frame, data),
      closed: (frame) => this.#handleFrameClosed(frame),
      status: (status) => this.#update({ status }),
      paused: (paused) => this.#update({ paused }),
      isRecording: () => this.isHeld,
    });
    // A transport may report during `start`, when the caller has no reference to this connection yet.
    this.#onChange = onChange;
  }

  /** The number of events that the page dropped since the navigation or the last `clearHistory`. */
  get droppedEventCount(): number {
    let dropped = this.#closedLinksDropCount;
    for (const link of this.#links.values()) dropped += link.ingest.dropped;
    return dropped;
  }

  /**
   * The number of caches created beyond the registry's limits, by name. The name '' aggregates the remaining
   * names.
   */
  get unregisteredCounts(): Map<string, number> {
    const counts = new Map<string, number>();
    for (const link of this.#links.values()) {
      for (const [name, count] of link.ingest.unlistedCaches)
        counts.set(name, (counts.get(name) ?? 0) + count);
    }
    return counts;
  }

  /** The detected sources that cannot be shown. The array is replaced on each change. */
  get unreadableSources(): readonly UnreadableSource[] {
    return this.#unreadableSources.list;
  }

  /** The version of a runtime in the page whose protocol is not the panel's. */
  get mismatchedRuntime(): RuntimeVersion | undefined {
    return this.unreadableSources.find(({ reason }) => reason === 'version-mismatch')?.version;
  }

  /** Sends each source the breakpoints, by cache name, for the caches that it creates later. */
  setPersistentBreakpoints(getBreakpoints: (source: Source) => [string, Breakpoint[]][]): void {
    for (const link of this.#links.values())
      link.setPersistentBreakpoints(getBreakpoints(link.ingest.source));
  }

  /** Resolves with the command's result once the events that it caused are in the timeline. */
  sendCommand(cacheId: number, command: unknown): Promise<unknown> {
    const link = this.#findLink(cacheId);
    const localId = link?.ingest.findLocalId(cacheId);
    if (link && localId !== undefined) return link.sendCommand(localId, command);
    return Promise.reject(new Error('This cache no longer exists.'));
  }

  /**
   * Returns the time on the clock of the cache's page or worker. Without `cacheId`, the minimum over all
   * sources.
   */
  now(cacheId?: number): number {
    const links = cacheId === undefined ? [...this.#links.values()] : [this.#findLink(cacheId)];
    const times = links.flatMap((link) => link?.clock.now() ?? []);
    return times.length > 0 ? Math.min(...times) : Date.now();
  }

  getFrame(cacheId: number): Frame | undefined {
    return this.#findLink(cacheId)?.frame;
  }

  /** Returns why the thread of a Node program that has this cache cannot run commands. */
  getOfflineReason(cacheId: number): string | undefined {
    const { program } = this.transport;
    const frame = program && this.getFrame(cacheId);
    return frame && program.getOfflineReason(frame);
  }

  get isHeld(): boolean {
    return this.#holdCount > 0;
  }

  /** Until the returned function is called, the timeline is neither trimmed nor replaced. */
  hold(): () => void {
    let isHeld = true;
    this.#holdCount++;
    this.#onChange();
    return (): void => {
      if (isHeld) this.#holdCount--;
      isHeld = false;
      this.#onChange();
    };
  }

  /** Discards the events and the disposed caches, and keeps the current state. Does nothing while `isHeld`. */
  clearHistory(): void {
    if (this.isHeld) return;
    const { end } = this.timeline.log;
    this.timeline = this.timeline.slice(end, end);
    this.#closedLinksDropCount -= this.droppedEventCount;
    this.#onChange();
  }

  close(): void {
    for (const link of this.#links.values()) link.close(true);
    this.#links.clear();
    this.#stopTransport();
  }

  allocateCacheId(): number {
    return ++this.#lastCacheId;
  }

  #findLink(cacheId: number): SourceLink | undefined {
    const source = this.timeline.caches.get(cacheId)?.source;
    return [...this.#links.values()].find((link) => link.ingest.source.id === source?.id);
  }

  #update(change: Partial<Pick<Connection, 'status' | 'paused'>>): void {
    if ((change.status ?? this.status) === this.status && (change.paused ?? this.paused) === this.paused)
      return;
    Object.assign(this, change);
    if (this.paused) for (const link of this.#links.values()) link.ingest.markPause();
    this.#onChange();
  }

  #receive(frame: Frame, data: unknown): void {
    if (!isPageMessage(data)) return;
    const link = this.#links.get(data.source);
    if (this.#unreadableSources.handleMessage(frame, data)) {
      this.#onChange();
    } else if (data.type === 'hello') {
      if (!link) this.#openLink(frame, data.source, data.worker);
    } else if (link?.frame.id === frame.id) {
      if (data.type === 'bye') this.#closeLink(link, data.time);
      else if (!link.receive(data)) return;
      if (this.paused) link.ingest.markPause();
      const { log } = this.timeline;
      if (!this.isHeld && log.length > MAX_RETAINED_EVENTS + MIN_TRIMMED_EVENTS)
        this.timeline.trimBefore(log.end - MAX_RETAINED_EVENTS);
      this.#onChange();
    }
  }

  #openLink(frame: Frame, address: string, worker: string | undefined): void {
    if (this.#links.size >= MAX_SOURCES) return;
    const frameKind = frame.kind ?? (frame.top ? 'page' : 'iframe');
    const source: Source = {
      id: ++this.#lastSourceId,
      kind: worker === undefined ? frameKind : 'worker',
      label: (worker ?? frame.url).slice(0, 1000),
    };
    const link = new SourceLink(
      frame,
      address,
      source,
      this.#resumePositions.get(address) ?? 0,
      this.transport,
      this,
    );
    this.#resumePositions.delete(address);
    this.#links.set(address, link);
    link.connect();
  }

  #closeLink(link: SourceLink, time: number = link.clock.now()): void {
    link.close(false);
    link.ingest.end(time);
    this.#links.delete(link.address);
    this.#closedLinksDropCount += link.ingest.dropped;
    this.#resumePositions.set(link.address, link.nextSequence);
    if (this.#resumePositions.size > MAX_SOURCES)
      this.#resumePositions.delete(this.#resumePositions.keys().next().value as string);
  }

  #handleFrameClosed(frame: Frame): void {
    this.#unreadableSources.handleFrameClosed(frame);
    for (const link of [...this.#links.values()]) {
      if (link.frame.id === frame.id) this.#closeLink(link);
    }
    if (frame.top && !this.isHeld) {
      // Closes the previous page's iframes, even if their ports are still open.
      for (const link of [...this.#links.values()]) if (!link.frame.top) this.#closeLink(link);
      this.#resumePositions.clear();
      this.timeline =
        this.#links.size > 0
          ? this.timeline.slice(this.timeline.log.end, 0)
          : new Timeline(CHECKPOINT_SPACING);
      this.#closedLinksDropCount = 0;
    }
    this.#onChange();
  }
}
