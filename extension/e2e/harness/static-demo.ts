import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { preview } from 'vite';
import { runTool } from '../../../scripts/run-tool.js';
import type { DemoServer } from '../../../scripts/serve-demo.js';

/** Builds the playground, and serves its files below a path that the build does not know. */
export async function serveStaticDemo(): Promise<DemoServer> {
  const outDir = mkdtempSync(join(tmpdir(), 'lru-lens-demo-'));
  runTool('vite/bin/vite.js', ['build', '--config', 'demo/vite.config.ts', '--outDir', outDir]);
  const server = await preview({
    configFile: false,
    base: '/any/path/',
    appType: 'mpa',
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0, cors: false },
  });
  return {
    url: server.resolvedUrls?.local[0] as string,
    async close(): Promise<void> {
      await server.close();
      rmSync(outDir, { recursive: true });
    },
  };
}
