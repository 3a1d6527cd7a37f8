import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

export type StaticFile =
  string | Uint8Array | { content: string | Uint8Array; headers: Record<string, string> };

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** Serves files as they are, on an ephemeral loopback port, with an `ETag` and a lifetime in caches as a CDN gives them. */
export class StaticServer implements AsyncDisposable {
  /** By path with no leading slash. A test may change it between loads. */
  readonly files: Record<string, StaticFile>;
  readonly #server = createServer((request, response) => {
    const path =
      decodeURIComponent(new URL(request.url ?? '', this.origin).pathname.slice(1)) || 'index.html';
    const file = Object.hasOwn(this.files, path) ? this.files[path] : undefined;
    const { content, headers } =
      typeof file === 'object' && 'content' in file ? file : { content: file, headers: {} };
    const type = CONTENT_TYPES[extname(path)] ?? 'application/octet-stream';
    const cacheControl = path.endsWith('.html') ? 'no-cache' : 'max-age=3600';
    response.writeHead(file === undefined ? 404 : 200, {
      'content-type': type,
      'cache-control': cacheControl,
      etag: `"${hash('sha1', content ?? '')}"`,
      ...headers,
    });
    response.end(content);
  });

  private constructor(files: Record<string, StaticFile>) {
    this.files = files;
  }

  static async start(files: Record<string, StaticFile>): Promise<StaticServer> {
    const server = new StaticServer(files);
    await once(server.#server.listen(0, '127.0.0.1'), 'listening');
    return server;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** The same files on another site, which Chrome runs in another process. */
  get otherOrigin(): string {
    return this.origin.replace('127.0.0.1', 'localhost');
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, 'close');
  }
}
