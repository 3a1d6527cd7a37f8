// The three stores, against a hand-written `Map` that writes JSON through to the same storage.

import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { fileStore } from '../runtime/persist/node.js';
import { ROOT } from '../scripts/paths.js';
import { formatInteger, formatRatio, startTable } from './report.js';
import { type Candidates, measureStore, type StoreTimes } from './worker/store-timing.js';

const ENTRY_COUNTS = [500, 5000];

function createFileCandidates(parentDirectory: string): Candidates {
  const [ownDirectory, directory] = ['own', 'plain'].map((name) => mkdtempSync(join(parentDirectory, name)));
  const listPaths = (): string[] => readdirSync(directory).map((name) => join(directory, name));
  return {
    createStore: () => fileStore(ownDirectory),
    plain: {
      write(id, text): void {
        writeFileSync(join(directory, 'temporary'), text);
        renameSync(join(directory, 'temporary'), join(directory, id));
      },
      async flush(): Promise<void> {
        for (const path of [...listPaths(), directory]) {
          await using file = await open(path);
          await file.sync();
        }
      },
      readAll: () => listPaths().map((path) => readFileSync(path, 'utf8')),
    },
  };
}

function formatSteps(rounds: [StoreTimes, StoreTimes][]): string[] {
  const sums = [({ write, flush }: StoreTimes) => write + flush, ({ load }: StoreTimes) => load];
  return sums.flatMap((getTime) => {
    const [own, plain] = [0, 1].map((index) => Math.min(...rounds.map((round) => getTime(round[index]))));
    return [formatInteger(own), formatRatio(own / plain)];
  });
}

export async function measureStores(lens: Lens): Promise<void> {
  const printRow = startTable('Stores', [
    'Store',
    'Entries',
    'Write and flush, ms',
    'Ratio',
    'Load, ms',
    'Ratio',
  ]);
  const directory = mkdtempSync(join(tmpdir(), 'lru-lens-bench-'));
  try {
    for (const count of ENTRY_COUNTS) {
      const rounds = await measureStore(() => createFileCandidates(directory), count);
      printRow('File', formatInteger(count), ...formatSteps(rounds));
    }
  } finally {
    rmSync(directory, { recursive: true });
  }
  const [script] = buildSync({
    entryPoints: ['bench/worker/browser-stores.ts'],
    absWorkingDir: ROOT,
    globalName: 'stores',
    bundle: true,
    write: false,
  }).outputFiles;
  const page = await lens.openPage({
    body: '<script src="stores.js"></script>',
    files: { 'stores.js': script.text },
  });
  for (const name of ['LocalStorage', 'IndexedDb']) {
    for (const count of ENTRY_COUNTS) {
      const call = `stores.measureStore(stores.create${name}Candidates, ${count})`;
      printRow(name, formatInteger(count), ...formatSteps(await page.evaluate(call)));
    }
  }
}
