import type { PageMessage, PanelMessage } from '../protocol/messages.js';
import { SHUTDOWN_GRACE_MS, WorkerBridge } from './worker-bridge.js';
import type { ChannelMessage } from './worker-channel.js';

/** How long a claim waits for a conflicting one from another tab. The worker's messages are buffered meanwhile. */
export const CLAIM_CONFLICT_WAIT_MS = 100;
/** A worker matches a constructor call if it starts between this tolerance before it and MAX_STARTUP_MS after it. */
const CLOCK_TOLERANCE_MS = 5;
const MAX_STARTUP_MS = 60_000;

/** A worker that the page has created, and that has not announced itself yet. */
interface PendingWorker {
  createdAt: number;
  hasEnded: boolean;
}

interface Member {
  label: string;
  bridge: WorkerBridge;
  /** The worker's messages, until the claim is confirmed. */
  buffered: PageMessage[] | undefined;
  /** The last discovery round to which it responded. */
  round: number;
}

export interface GroupCallbacks {
  toChannel(message: ChannelMessage): void;
  toPanel(message: PageMessage): void;
  /** Called when another tab has claimed the same worker. */
  onClaimConflict(label: string): void;
  /** Called after the panel has been notified that every worker has terminated. */
  onEmpty(): void;
}

/**
 * The workers that this page has created from one script. A worker cannot identify its page, so the page claims an
 * announced worker if it expects one and no other tab claims it.
 */
export class WorkerGroup {
  readonly #callbacks: GroupCallbacks;
  readonly #members = new Map<string, Member>();
  readonly #pendingWorkers = new Set<PendingWorker>();
  #running = 0;
  #round = 0;

  constructor(callbacks: GroupCallbacks) {
    this.#callbacks = callbacks;
  }

  /** Registers a new worker. Returns the callback for its termination. */
  add(createdAt: number): () => void {
    const pendingWorker: PendingWorker = { createdAt, hasEnded: false };
    this.#pendingWorkers.add(pendingWorker);
    this.#running++;
    return (): void => {
      if (pendingWorker.hasEnded) return;
      pendingWorker.hasEnded = true;
      this.#running--;
      this.#startDiscovery();
      // Its announcement may still be in flight.
      setTimeout((): void => {
        this.#pendingWorkers.delete(pendingWorker);
        this.#closeIfEmpty();
      }, SHUTDOWN_GRACE_MS);
    };
  }

  handleChannelMessage(data: ChannelMessage): void {
    const member = this.#members.get(data.worker);
    if (!member) {
      if (data.type === 'announce') this.#claim(data);
    } else if (data.type === 'report') {
      if (member.buffered) member.buffered.push(data.message);
      else member.bridge.handleWorkerMessage(data.message);
    } else if (data.type === 'release') {
      member.bridge.discardEarlySession();
    } else if (data.type === 'claim') {
      this.#handleClaimConflict(member);
    } else if (data.type === 'pong') {
      member.round = data.round;
      this.#endAbsent();
    }
  }

  handlePanelMessage(message: PanelMessage): void {
    for (const { bridge } of this.#members.values()) bridge.handlePanelMessage(message);
  }

  #claim({ worker, label, startedAt }: ChannelMessage & { type: 'announce' }): void {
    const fitting = [...this.#pendingWorkers].filter(
      ({ createdAt }) => startedAt > createdAt - CLOCK_TOLERANCE_MS && startedAt < createdAt + MAX_STARTUP_MS,
    );
    const pendingWorker = fitting.find(({ hasEnded }) => !hasEnded) ?? fitting[0];
    if (!pendingWorker) return;
    this.#pendingWorkers.delete(pendingWorker);
    const bridge = new WorkerBridge({
      toWorker: (message) => this.#callbacks.toChannel({ type: 'request', worker, message }),
      toPanel: (message) => this.#callbacks.toPanel(message),
      onEnd: (): void => {
        this.#members.delete(worker);
        this.#closeIfEmpty();
      },
    });
    const member: Member = { label, bridge, buffered: [], round: 0 };
    this.#members.set(worker, member);
    this.#callbacks.toChannel({ type: 'claim', worker });
    setTimeout((): void => {
      for (const message of member.buffered ?? []) bridge.handleWorkerMessage(message);
      member.buffered = undefined;
    }, CLAIM_CONFLICT_WAIT_MS);
    this.#startDiscovery();
  }

  /** Pending and unconfirmed workers may belong to the other tab too, so they are all abandoned. */
  #handleClaimConflict(claimed: Member): void {
    this.#pendingWorkers.clear();
    for (const [worker, member] of this.#members) {
      if (member !== claimed && !member.buffered) continue;
      member.buffered = undefined;
      member.bridge.abandon();
      this.#callbacks.toChannel({ type: 'release', worker });
    }
    this.#callbacks.onClaimConflict(claimed.label);
  }

  /** The page knows how many of its workers have terminated, but not which. Those that respond are alive. */
  #startDiscovery(): void {
    const round = ++this.#round;
    for (const worker of this.#members.keys()) this.#callbacks.toChannel({ type: 'ping', worker, round });
    this.#endAbsent();
  }

  #endAbsent(): void {
    const absent = [...this.#members.values()].filter(({ round }) => round !== this.#round);
    if (this.#members.size - absent.length < this.#running) return;
    for (const { bridge } of absent) bridge.end();
  }

  #closeIfEmpty(): void {
    if (this.#running + this.#members.size + this.#pendingWorkers.size === 0) this.#callbacks.onEmpty();
  }
}
