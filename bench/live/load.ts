// A load generator on raw sockets, since `fetch` would be slower than the server that it measures.
import { connect } from 'node:net';

const CONNECTION_COUNT = 16;

function runConnection(port: number, getNextPath: () => string | undefined): Promise<void> {
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  const sendRequest = (): void => {
    const path = getNextPath();
    if (path === undefined) socket.end(resolve);
    else socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
  };
  // Each response is small, and arrives as one chunk.
  socket.on('data', (chunk: Buffer) => {
    if (chunk.toString('latin1', 0, 12) === 'HTTP/1.1 200') sendRequest();
    else socket.destroy(new Error(`Unexpected response: ${chunk}`));
  });
  socket.on('connect', sendRequest).on('error', reject);
  return promise;
}

/** Requests `paths` in a loop for `durationMs`. Returns the number of requests. */
export async function generateLoad(port: number, paths: string[], durationMs: number): Promise<number> {
  const deadline = performance.now() + durationMs;
  let requestCount = 0;
  const getNextPath = (): string | undefined =>
    performance.now() < deadline ? paths[requestCount++ % paths.length] : undefined;
  await Promise.all(Array.from({ length: CONNECTION_COUNT }, () => runConnection(port, getNextPath)));
  return requestCount;
}
