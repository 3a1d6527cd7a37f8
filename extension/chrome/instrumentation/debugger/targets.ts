import type { Protocol } from 'devtools-protocol';
import type { RuntimeScripts } from './runtime-script.js';
import { ignoreClosedTarget, type Session, sendCommand } from './session.js';

/** A worker's own script and its static imports have the type `Other`. */
const RESOURCE_TYPES = ['Document', 'Script', 'Other'] as const;

function attachToChildren(session: Session): Promise<void> {
  return sendCommand(session, 'Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: true,
    flatten: true,
    filter: [{ type: 'iframe' }, { type: 'worker' }],
  });
}

/** A response from the memory cache or from a service worker is never intercepted, so both must be bypassed. */
export async function setCacheBypass(session: Session, bypass: boolean): Promise<void> {
  await Promise.all([
    sendCommand(session, 'Network.setCacheDisabled', { cacheDisabled: bypass }),
    sendCommand(session, 'Network.setBypassServiceWorker', { bypass }),
  ]);
}

async function bypassCaches(session: Session): Promise<void> {
  await Promise.all([
    sendCommand(session, 'Network.enable', {
      maxTotalBufferSize: 0,
      maxResourceBufferSize: 0,
      maxPostDataSize: 1,
    }),
    setCacheBypass(session, true),
  ]);
}

/** Makes a tab or an out-of-process frame load the runtime, and pause the responses that may contain scripts. */
export async function prepareFrame(session: Session, scripts: RuntimeScripts): Promise<void> {
  await Promise.all([
    sendCommand(session, 'Page.enable'),
    sendCommand(session, 'Page.addScriptToEvaluateOnNewDocument', { source: scripts.forFrame }),
    bypassCaches(session),
    sendCommand(session, 'Fetch.enable', {
      patterns: RESOURCE_TYPES.map((resourceType) => ({ resourceType, requestStage: 'Response' })),
    }),
    attachToChildren(session),
  ]);
}

/** A worker's requests are paused in the session of its frame. */
async function prepareWorker(session: Session, scripts: RuntimeScripts): Promise<void> {
  await Promise.all([
    sendCommand(session, 'Runtime.evaluate', { expression: scripts.forWorker }),
    bypassCaches(session),
    attachToChildren(session),
  ]);
}

/** Prepares a new frame or worker, unless `scripts` is undefined, and then lets it run. */
export function startChildTarget(
  parent: Session,
  { sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent,
  scripts: RuntimeScripts | undefined,
): void {
  const session = { ...parent, sessionId };
  const prepare = targetInfo.type === 'worker' ? prepareWorker : prepareFrame;
  // Commands run in order, but a frame responds to none until it is resumed.
  if (scripts) prepare(session, scripts).catch(ignoreClosedTarget);
  sendCommand(session, 'Runtime.runIfWaitingForDebugger').catch(ignoreClosedTarget);
}
