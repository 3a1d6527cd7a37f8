// Pages on MUI DataGrid and on TanStack Table, each with a field to type in and a value that is new on each render.

import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';
import { createServer, type ViteDevServer } from 'vite';
import lruLens from '../../../tools/plugin/vite.js';
import { WATCH_EVERY_SAVE } from './dev-server.js';
import { installApplications } from './real-applications.js';
import type { StaticFile } from './static-server.js';

export const DATA_GRID_PAGE = `import { DataGrid } from '@mui/x-data-grid';
import { memo, useState } from 'react';
import { ORDERS } from './orders.js';

const Actions = memo(({ onClear }) => <button onClick={onClear}>Clear</button>);

export function Orders({ currency }) {
  const [note, setNote] = useState('');
  const columns = [
    { field: 'id', width: 80 },
    { field: 'customer', width: 200 },
    { field: 'total', valueFormatter: (total) => currency + total },
  ];
  return (
    <main style={{ height: 400 }}>
      <input aria-label="Note" value={note} onChange={(event) => setNote(event.target.value)} />
      <Actions onClear={() => setNote('')} />
      <DataGrid rows={ORDERS} columns={columns} />
    </main>
  );
}`;

export const TANSTACK_PAGE = `import { createSortedRowModel, rowSortingFeature, sortFns, tableFeatures, useTable } from '@tanstack/react-table';
import { useMemo, useState } from 'react';
import { ORDERS } from './orders.js';

const features = tableFeatures({ rowSortingFeature, sortedRowModel: createSortedRowModel(), sortFns });
const columns = [{ accessorKey: 'customer' }, { accessorKey: 'total' }];

function useOrders(filter) {
  const orders = useMemo(() => ORDERS.filter(({ total }) => total >= filter.minTotal), [filter]);
  return orders;
}

export function Orders({ minTotal }) {
  const [note, setNote] = useState('');
  const filter = { minTotal };
  const data = useOrders(filter);
  const table = useTable({ features, columns, data, initialState: { sorting: [{ id: 'total' }] } });
  return (
    <main>
      <input aria-label="Note" value={note} onChange={(event) => setNote(event.target.value)} />
      {table.getRowModel().rows.slice(0, 10).map((row) => <p key={row.id}>{row.getValue('customer')}</p>)}
    </main>
  );
}`;

const FILES = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.jsx"></script>',
  'orders.js': `export const ORDERS = Array.from({ length: 2000 }, (_, id) => ({ id, customer: 'Customer ' + id, total: (id * 37) % 900 }));`,
  'main.jsx': `
    import { StrictMode } from 'react';
    import { createRoot } from 'react-dom/client';
    import * as page from './page.jsx';
    const root = createRoot(document.getElementById('root'));
    const render = ({ Orders }) => root.render(<StrictMode><Orders currency="€" minTotal={0} /></StrictMode>);
    render(page);
    if (import.meta.hot) import.meta.hot.accept('./page.jsx', (next) => { render(next); document.title = 'Updated'; });`,
};

/** A temporary project with one of these pages. */
export class TableProject implements AsyncDisposable {
  readonly #directory = realpathSync(mkdtempSync(join(tmpdir(), 'lru-lens-table-')));
  #server: ViteDevServer | undefined;

  constructor(pageSource: string) {
    const root = this.#directory;
    symlinkSync(join(installApplications(), 'node_modules'), join(root, 'node_modules'), 'junction');
    for (const [name, content] of Object.entries(FILES)) writeFileSync(join(root, name), content);
    this.writePage(pageSource);
  }

  /** Returns a minified production build with a source map, made without the plugin. */
  build(): Record<string, StaticFile> {
    const { outputFiles } = buildSync({
      entryPoints: ['main.jsx'],
      absWorkingDir: this.#directory,
      outdir: '.',
      jsx: 'automatic',
      format: 'esm',
      bundle: true,
      minify: true,
      sourcemap: true,
      write: false,
    });
    const files = Object.fromEntries(outputFiles.map(({ path, contents }) => [basename(path), contents]));
    return { ...files, 'index.html': FILES['index.html'].replace('.jsx', '.js') };
  }

  /** Starts Vite's development server with the plugin, and returns the page's address. */
  async serve(): Promise<string> {
    const root = this.#directory;
    this.#server = await createServer({
      root,
      cacheDir: join(root, '.vite'),
      configFile: false,
      logLevel: 'warn',
      plugins: [lruLens()],
      server: { host: '127.0.0.1', port: 0, watch: WATCH_EVERY_SAVE },
    });
    await this.#server.listen();
    return this.#server.resolvedUrls?.local[0] as string;
  }

  /** Saving the page hot-reloads it, and sets the document's title to `Updated`. */
  writePage(source: string): void {
    writeFileSync(join(this.#directory, 'page.jsx'), source);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#server?.close();
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
