/**
 * The source of a page whose caches a panel watches, as `lru-lens/devtools` would set it up, but with the
 * agent in reach. `waitForReplay()` resolves once the panel has acknowledged every batch, which it does after
 * replaying it, and gives the number of events so far.
 */
export const WATCHED_PAGE = `
  import { createAgent } from './runtime/devtools/agent.js';
  let posted = 0, acknowledged = 0, events = 0, waiting = [];
  window.agent = createAgent((message) => {
    if (message.type === 'batch') [posted, events] = [message.batch, message.next];
    postMessage(message, '*');
  });
  addEventListener('message', ({ data }) => {
    agent.receive(data);
    if (data.type !== 'ack') return;
    acknowledged = Math.max(acknowledged, data.batch);
    if (acknowledged === posted) for (const resolve of waiting.splice(0)) resolve(events);
  });
  window.waitForReplay = () => {
    agent.flush();
    return posted > 0 && acknowledged === posted ? events : new Promise((resolve) => waiting.push(resolve));
  };
`;
