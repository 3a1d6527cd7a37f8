import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';

type Commands = ProtocolMapping.Commands;
type Events = ProtocolMapping.Events;

/** The tab, or with `sessionId` one of its workers or out-of-process frames. */
export type Session = chrome.debugger.DebuggerSession;

export type EventHandlers = {
  [Name in keyof Events]?: (session: Session, ...parameters: Events[Name]) => unknown;
};

export function sendCommand<Name extends keyof Commands>(
  session: Session,
  method: Name,
  ...[parameters]: Commands[Name]['paramsType']
): Promise<Commands[Name]['returnType']> {
  return chrome.debugger.sendCommand(
    session,
    method,
    parameters as Record<string, unknown> | undefined,
  ) as never;
}

/** For the rejection of a command whose target or request may have ended, which needs no handling. */
export function ignoreClosedTarget(): undefined {
  return undefined;
}

/** Calls `handlers` for the events of a tab, until `signal` is aborted. */
export function subscribeToEvents(tabId: number, handlers: EventHandlers, signal: AbortSignal): void {
  const listener = (session: Session, method: string, parameters?: object): void => {
    if (session.tabId !== tabId) return;
    const handler = handlers[method as keyof Events] as
      | ((session: Session, parameters?: object) => unknown)
      | undefined;
    handler?.(session, parameters);
  };
  chrome.debugger.onEvent.addListener(listener);
  signal.addEventListener('abort', () => chrome.debugger.onEvent.removeListener(listener));
}
