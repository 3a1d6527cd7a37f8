// Sizing a log as it streams from a file: ten times the accesses to the same keys should take no more memory.
// With a file as its argument, it is one run, and prints its measurements as JSON.
import { execFileSync } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sizeLog } from '../runtime/trace/access-log/index.js';
import { formatInteger, startTable } from './report.js';
import { generateSkewedLog } from './skewed-keys.js';

const KEYS = 500_000;

async function measureFile(file: string): Promise<void> {
  const start = process.cpuUsage();
  const { accesses, distinctKeys } = await sizeLog(createReadStream(file));
  const { user, system } = process.cpuUsage(start);
  console.log(
    JSON.stringify([accesses, distinctKeys, (user + system) / 1000, process.resourceUsage().maxRSS / 1024]),
  );
}

async function compareLogSizes(): Promise<void> {
  const printRow = startTable('Sizing a streamed log', [
    'Accesses',
    'Distinct keys',
    'CPU ms',
    'Peak MB of the process',
  ]);
  const directory = await mkdtemp(join(tmpdir(), 'lru-lens-log-'));
  try {
    for (const accesses of [5e6, 50e6]) {
      const file = join(directory, 'keys.txt');
      await writeFile(file, generateSkewedLog(accesses, KEYS));
      const output = execFileSync(process.execPath, [...process.execArgv, process.argv[1], file]);
      printRow(...(JSON.parse(String(output)) as number[]).map(formatInteger));
    }
  } finally {
    await rm(directory, { recursive: true });
  }
}

await (process.argv[2] ? measureFile(process.argv[2]) : compareLogSizes());
