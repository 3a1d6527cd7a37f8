// `lru-lens run --open`. Nothing in this directory is loaded without that option.
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { setImmediate as waitForPoll } from 'node:timers/promises';
import open from 'open';
import type { RunCommand } from '../command-line.js';
import { describeExit } from '../run/exit-reason.js';
import type { Outcome } from '../run/supervise.js';
import { SIGNALS } from '../script/messages.js';
import { escapeControls } from '../terminal/escape-controls.js';
import { Credentials } from './credentials.js';
import { LOOPBACK_ADDRESS, startHttpServer } from './http-server.js';
import { Hub } from './hub.js';

export interface LivePanel {
  hub: Hub;
  /**
   * Unless the user has ended the script, serves its history until a signal arrives or `cancelled` resolves.
   * Then it closes the server.
   */
  finish(outcome: Outcome, cancelled?: Promise<unknown>): Promise<void>;
}

/** The URL has been printed, so a browser that does not open needs no error. */
async function openBrowser(origin: string, credentials: Credentials): Promise<void> {
  const name = process.env.BROWSER;
  if (name?.toLowerCase() === 'none') return;
  try {
    const opener = await open(
      `${origin}/#ticket=${credentials.issueTicket()}`,
      name ? { app: { name } } : {},
    );
    opener
      .on('error', () => credentials.revokeTicket())
      .on('exit', (code) => code && credentials.revokeTicket());
  } catch {
    credentials.revokeTicket();
  }
}

async function waitForSignal(cancelled: Promise<unknown> | undefined): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<unknown>();
  for (const signal of SIGNALS) process.on(signal, resolve);
  void cancelled?.then(resolve);
  await promise;
  for (const signal of SIGNALS) process.off(signal, resolve);
}

/** Starts the server, prints its URL and opens it. Throws if the port is not available. */
export async function startLivePanel({ script, port = 0 }: RunCommand): Promise<LivePanel> {
  const hub = new Hub(script);
  const credentials = new Credentials();
  const root = dirname(createRequire(import.meta.url).resolve('lru-lens/package.json'));
  const server = await startHttpServer(port, { hub, credentials, panelDirectory: join(root, 'dist/panel') });
  // While the script runs, it keeps this process alive. An error in the report must not leave the server doing so.
  server.unref().on('connection', (socket) => socket.unref());
  const origin = `http://${LOOPBACK_ADDRESS}:${(server.address() as AddressInfo).port}`;
  // A browser sends a fragment to no server, so the token is in no access log and no Referer.
  const url = `${origin}/#token=${credentials.token}`;
  process.stderr.write(`LRU Lens panel: ${url}\n`);
  void openBrowser(origin, credentials);
  return {
    hub,
    async finish(outcome, cancelled): Promise<void> {
      hub.reportExit(describeExit(outcome));
      if (!outcome.isStoppedByUser) {
        server.ref();
        const signalled = waitForSignal(cancelled);
        process.stderr.write(
          `\n${escapeControls(script)} has exited. Its history stays in the panel until you press Ctrl+C.\n`,
        );
        await signalled;
      }
      hub.close();
      await waitForPoll();
      server.close().closeAllConnections();
    },
  };
}
