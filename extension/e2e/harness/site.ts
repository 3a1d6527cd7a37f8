import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { ROOT } from '../../../scripts/paths.js';
import { buildPanel, PANEL_DIRECTORY } from '../../page/bundle.js';

export const STRICT_CSP =
  "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'; frame-ancestors 'none'";

export interface PageSpec {
  /** A TypeScript module. It may import `lru-lens` and its other entries, any package, and `./runtime/…`. */
  source?: string;
  /** More modules, each bundled alone, and so each with its own copy of the runtime. */
  moreSources?: string[];
  /** HTML for the body. */
  body?: string;
  /** A Content-Security-Policy header. True is STRICT_CSP. */
  csp?: string | true;
  headers?: Record<string, string>;
  /** Serves it from another site, which Chrome runs in another process. */
  crossOrigin?: boolean;
  iframes?: (PageSpec & { srcdoc?: boolean })[];
  /** Served beside the page, by name. `worker.ts` is bundled and served as `worker.js`. */
  files?: Record<string, string | Uint8Array>;
}

interface Resource {
  content: string | Uint8Array;
  headers?: Record<string, string>;
}

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

let panelBuilt: Promise<void> | undefined;

/** The path of a file of dist/panel, which is built once a run. */
async function getBuiltPanelPath(name: string): Promise<string> {
  panelBuilt ??= buildPanel();
  await panelBuilt;
  return join(PANEL_DIRECTORY, name);
}

const builtPanelPlugin: Plugin = {
  name: 'built-panel',
  setup(plugin): void {
    plugin.onResolve({ filter: /^lru-lens\/panel$/ }, async () => ({
      path: await getBuiltPanelPath('index.js'),
    }));
  },
};

async function bundleSource(source: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: source, loader: 'ts', resolveDir: ROOT, sourcefile: 'page.ts' },
    absWorkingDir: ROOT,
    tsconfig: 'tsconfig.json',
    plugins: [builtPanelPlugin],
    bundle: true,
    format: 'esm',
    target: 'es2025',
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

/** Serves generated pages on an ephemeral loopback port, under two origins. */
export class Site {
  readonly #resources = new Map<string, Resource>();
  readonly #server = createServer((request, response) => this.#handleRequest(request, response));
  #pageCount = 0;

  static async start(): Promise<Site> {
    const site = new Site();
    await once(site.#server.listen(0, '127.0.0.1'), 'listening');
    return site;
  }

  /** Returns the new page's address. */
  async add(page: string | PageSpec): Promise<string> {
    const spec = typeof page === 'string' ? { source: page } : page;
    const directory = `/${++this.#pageCount}/`;
    const csp = spec.csp === true ? STRICT_CSP : spec.csp;
    this.#resources.set(`${directory}index.html`, {
      content: await this.#renderHtml(spec, directory),
      headers: { ...(csp && { 'content-security-policy': csp }), ...spec.headers },
    });
    const { port } = this.#server.address() as AddressInfo;
    return `http://${spec.crossOrigin ? 'localhost' : '127.0.0.1'}:${port}${directory}index.html`;
  }

  async close(): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, 'close');
  }

  async #renderHtml(spec: PageSpec, directory: string): Promise<string> {
    const parts = ['<!doctype html><meta charset="utf-8"><title>Test page</title><body>', spec.body ?? ''];
    for (const [name, content] of Object.entries(spec.files ?? {})) {
      const isModule = name.endsWith('.ts') && typeof content === 'string';
      const path = directory + (isModule ? name.replace(/\.ts$/, '.js') : name);
      this.#resources.set(path, { content: isModule ? await bundleSource(content) : content });
    }
    for (const [index, source] of [spec.source, ...(spec.moreSources ?? [])].entries()) {
      if (source === undefined) continue;
      const path = `${directory}page${index || ''}.js`;
      this.#resources.set(path, { content: await bundleSource(source) });
      parts.push(`<script type="module" src="${path}"></script>`);
    }
    for (const frame of spec.iframes ?? []) parts.push(await this.#renderIframe(frame));
    return parts.join('');
  }

  async #renderIframe(spec: PageSpec & { srcdoc?: boolean }): Promise<string> {
    if (!spec.srcdoc) return `<iframe src="${await this.add(spec)}"></iframe>`;
    const html = await this.#renderHtml(spec, `/${++this.#pageCount}/`);
    return `<iframe srcdoc="${html.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"></iframe>`;
  }

  #handleRequest(request: IncomingMessage, response: ServerResponse): void {
    const path = (request.url ?? '').split('?')[0];
    const resource = this.#resources.get(path);
    // Chrome logs a missing icon in the page's console, which tests expect to be empty.
    const status = resource ? 200 : path === '/favicon.ico' ? 204 : 404;
    const type = `${CONTENT_TYPES[extname(path)] ?? 'text/plain'}; charset=utf-8`;
    response.writeHead(status, { 'content-type': type, ...resource?.headers }).end(resource?.content);
  }
}
