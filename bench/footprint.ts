import { execFileSync } from 'node:child_process';
import { formatInteger, formatRatio, startTable } from './report.js';
import { compileForNode } from './runner.js';
import { KEY_TYPES } from './speed.js';

export async function measureHeapPerEntry(): Promise<void> {
  const printRow = startTable('Heap per entry at 1 million entries', [
    'Keys',
    'Ours, bytes',
    'lru-cache, bytes',
    'Ratio',
  ]);
  const script = await compileForNode('heap-worker');
  for (const keyType of KEY_TYPES) {
    const [ours, peer] = ['lru-lens', 'lru-cache'].map((candidate) =>
      Number(execFileSync(process.execPath, ['--expose-gc', script, candidate, keyType, '1000000'])),
    );
    printRow(keyType, ours.toFixed(1), peer.toFixed(1), formatRatio(ours / peer));
  }
}

export async function measureRecursionDepth(): Promise<void> {
  const printRow = startTable('Levels before a stack overflow', ['Function', 'Levels', 'Ratio']);
  const script = await compileForNode('depth-worker');
  const measureDepth = (kind: string): number => Number(execFileSync(process.execPath, [script, kind]));
  const plain = measureDepth('plain');
  for (const kind of ['plain', 'memoize', 'watched', 'method']) {
    const depth = measureDepth(kind);
    printRow(kind, formatInteger(depth), formatRatio(depth / plain));
  }
}
