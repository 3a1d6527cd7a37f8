import { registryListeners } from '../cache/registry.js';
import { Watcher } from '../capture/watcher.js';
import type { Command } from '../protocol/commands.js';
import { isPanelMessage, type PageMessage, type PageReport, PROTOCOL_VERSION } from '../protocol/messages.js';
import { PACKAGE_VERSION } from '../protocol/package-version.js';
import { type NamedBreakpoints, PersistentBreakpoints } from './persistent-breakpoints.js';
import { Session } from './session.js';
import { getUnpatchedSetTimeout } from './unpatched-timer.js';
import { createRandomId } from './worker-channel.js';

const BUFFERED_EVENTS = 100_000;
const MAX_SESSIONS = 4;
const MAX_ENDED_SESSIONS = 100;
/** The delay that lets the events of consecutive tasks share a batch. */
const FLUSH_DELAY_MS = 15;

export interface AgentOptions {
  /** The name of the worker in which the agent runs. */
  worker?: string;
  /** Queues all events for the first panel, beyond the buffer's capacity. */
  hold?: boolean;
  capacity?: number;
  /** The persistent breakpoints of the previous page load, not yet validated. */
  savedBreakpoints?: unknown;
}

/** The page side of the protocol for one copy of the runtime, independent of the transport. */
export interface Agent {
  readonly source: string;
  /** Handles `data` if it is a valid message for this source, and ignores it otherwise. */
  receive(data: unknown): void;
  /** Handles `messages` while the page is paused. Returns a hello and the unacknowledged batches of their sessions. */
  exchange(messages: unknown[]): PageMessage[];
  /** Posts the buffered events immediately. */
  flush(): void;
  getPersistentBreakpoints(): NamedBreakpoints;
  stop(): void;
}

export function createAgent(post: (message: PageMessage) => void, options: AgentOptions = {}): Agent {
  const source = createRandomId();
  const schedule = getUnpatchedSetTimeout();
  let sessions: Session[] = [];
  /** The ids of closed sessions, so that a duplicate `connect` does not reopen one. */
  let ended: string[] = [];
  let announced = false;
  let flushScheduled = false;

  const watcher = new Watcher(options.capacity ?? BUFFERED_EVENTS, {
    onHighWaterMark(): void {
      announce();
      for (const session of sessions) session.flush(false);
    },
    onTaskEnd(): void {
      announce();
      if (flushScheduled || sessions.length === 0) return;
      flushScheduled = true;
      schedule(flush, FLUSH_DELAY_MS);
    },
    isIdle: () => sessions.length === 0,
  });

  const persistent = new PersistentBreakpoints(watcher, schedule);

  const createMessage = (report: PageReport): PageMessage => ({
    lruLens: PROTOCOL_VERSION,
    to: 'panel',
    source,
    ...report,
  });
  const send = (report: PageReport): void => post(createMessage(report));
  const hello: PageReport = { type: 'hello', version: PACKAGE_VERSION, worker: options.worker };
  const hasCaches = (): boolean => watcher.buffer.next > 0;

  function announce(): void {
    if (announced || !hasCaches()) return;
    send(hello);
    announced = true;
  }

  function flush(): void {
    flushScheduled = false;
    for (const session of sessions) session.flush(true);
  }

  function end(session: Session): void {
    sessions = sessions.filter((other) => other !== session);
    session.close();
    if (session.id === undefined) return;
    ended = [...ended.slice(-MAX_ENDED_SESSIONS), session.id];
    persistent.drop(session.id);
  }

  function open(id: string | undefined, from: number): Session {
    let session = from === 0 ? sessions.find((candidate) => candidate.id === undefined) : undefined;
    if (!session) {
      if (sessions.length === MAX_SESSIONS) end(sessions[0]);
      session = new Session(watcher, from, send);
      sessions.push(session);
    }
    session.id = id;
    return session;
  }

  function receive(data: unknown, isPaused: boolean): void {
    if (!isPanelMessage(data)) return;
    if (data.type === 'discover') {
      announced = false;
      announce();
    } else if (data.source === source && !ended.includes(data.session)) {
      let session = sessions.find((item) => item.id === data.session);
      if (data.type === 'connect') session ??= open(data.session, data.from);
      if (!session) return;
      if (data.type === 'command' && (data.command as Command | null)?.type === 'breakpoints') {
        persistent.releaseCache(data.session, data.cache);
      }
      if (data.type === 'disconnect') end(session);
      else if (data.type === 'persistent-breakpoints') persistent.set(data.session, data.caches);
      else session.receive(data, isPaused);
    }
  }

  function exchange(messages: unknown[]): PageMessage[] {
    if (!hasCaches()) return [];
    // The page may have been paused for any length of time.
    watcher.buffer.expireClock();
    const addressed = new Set<string>();
    for (const message of messages) {
      // The response includes the hello. Posting it too would queue one for each poll of a paused page.
      if (!isPanelMessage(message) || message.type === 'discover') continue;
      addressed.add(message.session);
      receive(message, true);
    }
    const polled = sessions.filter((session) => addressed.has(session.id ?? ''));
    for (const session of polled) session.flush(true);
    return [hello, ...polled.flatMap((session) => session.getUnacknowledgedBatches())].map(createMessage);
  }

  function stop(): void {
    flush();
    watcher.stop();
    registryListeners.delete(persistent);
    for (const session of sessions) end(session);
    if (announced) send({ type: 'bye' });
  }

  if (options.hold) open(undefined, 0);
  watcher.watchAll();
  registryListeners.add(persistent);
  persistent.restore(options.savedBreakpoints);
  return {
    source,
    receive: (data) => receive(data, false),
    exchange,
    flush,
    getPersistentBreakpoints: () => persistent.list(),
    stop,
  };
}
