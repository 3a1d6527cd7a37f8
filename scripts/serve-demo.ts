import type { Server } from 'node:http';
import { join } from 'node:path';
import { createServer, type InlineConfig, mergeConfig, type Plugin, type ViteDevServer } from 'vite';
import { ROOT } from './paths.js';

export interface DemoServer {
  url: string;
  close(): Promise<void>;
}

const SHOP_PATH = '/shop/';

/**
 * Serves demo/shop beneath the demo, from its first request on. It has a server of its own because it alone
 * is built with the plugin, which it takes from dist.
 */
function createShopPlugin(): Plugin {
  let shop: Promise<ViteDevServer> | undefined;
  return {
    name: 'shop',
    configureServer({ middlewares, httpServer }): void {
      middlewares.use((request, response, next): void => {
        if (!request.url?.startsWith(SHOP_PATH)) return void next();
        shop ??= createServer({
          root: join(ROOT, 'demo/shop'),
          base: SHOP_PATH,
          cacheDir: join(ROOT, 'node_modules/.vite-shop'),
          logLevel: 'warn',
          server: { middlewareMode: true, ws: { server: httpServer as Server } },
        });
        shop.then((server) => server.middlewares(request, response, next), next);
      });
    },
    async closeBundle(): Promise<void> {
      await (await shop?.catch(() => undefined))?.close();
    },
  };
}

export const DEFAULT_PORT = 5173;

/** Serves the demo on loopback, at `port` or the next free one. Port 0 picks any free port. */
export async function serveDemo(port: number, overrides: InlineConfig = {}): Promise<DemoServer> {
  const config: InlineConfig = {
    configFile: join(ROOT, 'demo/vite.config.ts'),
    root: join(ROOT, 'demo'),
    plugins: [createShopPlugin()],
    logLevel: 'warn',
    server: { host: '127.0.0.1', port, strictPort: false, open: false },
  };
  const server = await createServer(mergeConfig(config, overrides));
  await server.listen();
  return { url: server.resolvedUrls?.local[0] as string, close: () => server.close() };
}
