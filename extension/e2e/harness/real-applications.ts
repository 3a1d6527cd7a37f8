// Production builds of two open-source applications that know nothing of LRU Lens, from the npm registry.

import { execFileSync } from 'node:child_process';
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Page } from '@playwright/test';
import { buildSync } from 'esbuild';
import { ROOT } from '../../../scripts/paths.js';
import type { StaticFile } from './static-server.js';

const PACKAGES = [
  '@emotion/react@11.14.0',
  '@emotion/styled@11.14.1',
  '@excalidraw/excalidraw@0.18.1',
  '@mui/material@9.6.0',
  '@mui/x-data-grid@9.19.0',
  '@tanstack/react-table@9.3.8',
  'react@19.3.1',
  'react-dom@19.3.1',
  'swagger-ui-dist@5.36.1',
];
/** Keeps every request of the applications on loopback. */
const POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:";

export interface RealApplication {
  build(directory: string): Record<string, StaticFile>;
  /** An element that appears once the application has rendered. */
  readySelector: string;
  /** Uses the application as a person would, and returns what it then shows. */
  interact(page: Page): Promise<unknown>;
}

/** Installs the applications, and returns their project. `LRU_LENS_APPLICATIONS` names one that has them already. */
export function installApplications(name = 'real-applications', packages: string[] = PACKAGES): string {
  if (process.env.LRU_LENS_APPLICATIONS) return process.env.LRU_LENS_APPLICATIONS;
  const directory = join(ROOT, 'node_modules/.cache', name);
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'package.json'), '{ "private": true }');
  const options = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'];
  execFileSync('npm', ['install', ...options, ...packages], { cwd: directory, stdio: 'pipe' });
  return directory;
}

function createPage(body: string): StaticFile {
  const content = `<!doctype html><link rel="icon" href="data:,"><body style="margin: 0">${body}`;
  return { content, headers: { 'content-security-policy': POLICY } };
}

function readFiles(directory: string, pattern: string): Record<string, StaticFile> {
  const paths = globSync(pattern, { cwd: directory });
  return Object.fromEntries(
    paths.map((path) => [path.replaceAll(sep, '/'), readFileSync(join(directory, path))]),
  );
}

const EXCALIDRAW_ENTRY = `
  import '@excalidraw/excalidraw/index.css';
  import { Excalidraw } from '@excalidraw/excalidraw';
  import { createElement } from 'react';
  import { createRoot } from 'react-dom/client';
  createRoot(document.querySelector('main')).render(
    createElement(Excalidraw, { excalidrawAPI: (api) => { window.api = api; } }),
  );`;

const excalidraw: RealApplication = {
  build(directory) {
    const { outputFiles } = buildSync({
      stdin: { contents: EXCALIDRAW_ENTRY, resolveDir: directory, sourcefile: 'main.js' },
      absWorkingDir: directory,
      conditions: ['production'],
      bundle: true,
      splitting: true,
      format: 'esm',
      minify: true,
      sourcemap: true,
      loader: { '.woff2': 'file' },
      outdir: directory,
      write: false,
      logLevel: 'error',
    });
    return {
      ...readFiles(join(directory, 'node_modules/@excalidraw/excalidraw/dist/prod'), 'fonts/**/*.woff2'),
      ...Object.fromEntries(outputFiles.map(({ path, contents }) => [relative(directory, path), contents])),
      'index.html': createPage(`<link rel="stylesheet" href="stdin.css"><main style="height: 100vh"></main>
        <script>EXCALIDRAW_ASSET_PATH = location.origin</script><script type="module" src="stdin.js"></script>`),
    };
  },
  readySelector: 'canvas.interactive',
  async interact(page) {
    const { mouse, keyboard } = page;
    for (const [tool, x] of [
      ['rectangle', 400],
      ['ellipse', 600],
    ] as const) {
      await page.getByTestId(`toolbar-${tool}`).click({ force: true });
      await mouse.move(x, 300);
      await mouse.down();
      // One step, because Excalidraw drops a second move within a frame.
      await mouse.move(x + 120, 380);
      await mouse.up();
    }
    await keyboard.press('Enter');
    await page.locator('textarea').fill('A label that is long enough to wrap');
    await keyboard.press('Escape');
    return page.evaluate(`api.getSceneElements().map(({ type, x, width, originalText }) =>
      type === 'text' ? [type, originalText] : [type, x, width])`);
  },
};

const API_DESCRIPTION = {
  openapi: '3.0.3',
  info: { title: 'Tea shop', version: '1', description: 'Sells **tea**.' },
  paths: Object.fromEntries(
    ['teas', 'tins', 'orders'].map((name) => {
      const schema = { type: 'object', properties: { id: { type: 'integer' }, name: { type: 'string' } } };
      const responses = { 200: { description: 'OK', content: { 'application/json': { schema } } } };
      return [`/${name}`, { get: { summary: `List ${name}`, responses } }];
    }),
  ),
};

const swaggerUi: RealApplication = {
  build: (directory) => ({
    ...readFiles(
      join(directory, 'node_modules/swagger-ui-dist'),
      'swagger-ui{.css,-bundle.js,-bundle.js.map}',
    ),
    'api.json': JSON.stringify(API_DESCRIPTION),
    teas: { content: '{"id":1,"name":"Assam"}', headers: { 'content-type': 'application/json' } },
    'index.html': createPage(`<link rel="stylesheet" href="swagger-ui.css"><main></main>
      <script src="swagger-ui-bundle.js"></script>
      <script>SwaggerUIBundle({ url: 'api.json', dom_id: 'main', validatorUrl: null })</script>`),
  }),
  readySelector: '.opblock',
  async interact(page) {
    await page.getByText('List teas').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByRole('button', { name: 'Execute' }).click();
    await page.getByText('Assam').waitFor();
    return (await page.locator('body').innerText()).replace(/date: .*/, '');
  },
};

export const REAL_APPLICATIONS: Record<string, RealApplication> = {
  Excalidraw: excalidraw,
  'Swagger UI': swaggerUi,
};
