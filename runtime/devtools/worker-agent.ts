import { type PageMessage, type PanelRequest, REQUEST_VERSION } from '../protocol/messages.js';
import { PACKAGE_VERSION } from '../protocol/package-version.js';
import { type Agent, createAgent } from './agent.js';
import { EARLY_SESSION } from './worker-channel.js';

export interface WorkerAgent extends Agent {
  endEarlySession(): void;
}

/** Creates the agent of the worker named `label`, with its early session open. `post` must reach a `WorkerBridge`. */
export function createWorkerAgent(label: string, post: (message: PageMessage) => void): WorkerAgent {
  let hasSentHello = false;
  const agent = createAgent(
    (message: PageMessage): void => {
      // The early session can emit a batch before the end of the task, when the agent sends its hello.
      const { lruLens, to, source } = message;
      if (!hasSentHello)
        post({ lruLens, to, source, type: 'hello', version: PACKAGE_VERSION, worker: label });
      hasSentHello = true;
      if (message.type !== 'hello') post(message);
    },
    { worker: label },
  );
  const address = { lruLens: REQUEST_VERSION, to: 'page', source: agent.source, session: EARLY_SESSION };
  const sendRequest = (request: PanelRequest): void => agent.receive({ ...address, ...request });
  sendRequest({ type: 'connect', from: 0 });
  return { ...agent, endEarlySession: () => sendRequest({ type: 'disconnect' }) };
}
