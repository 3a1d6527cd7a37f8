import { formatInteger, formatRatio, startTable } from './report.js';
import { type Engine, runBenchmark } from './runner.js';
import type { BenchmarkSpec } from './worker/worker.js';
import {
  createLoopWorkload,
  createSkewedWorkload,
  createUniformWorkload,
  loadTraceWorkloads,
  type Workload,
} from './workloads.js';

const OURS = 'lru-lens';
const CACHE_PEERS = ['lru-cache', 'mnemonist LRUCache', 'mnemonist LRUMap', 'tiny-lru', 'lru.min'];
const MEMOIZER_PEERS = ['memoizee primitive', 'lru-cache wrapper'];
/** These search a list on every call, so at larger capacities a round takes minutes and cannot win. */
const LINEAR_PEERS = ['memoizee', 'micro-memoize'];
const MAX_LINEAR_CAPACITY = 300;

const MIN_ACCESSES_PER_ROUND = 75_000;

export const KEY_TYPES: BenchmarkSpec['keyType'][] = ['integer', 'string'];

export function createSpec(
  { capacity, ids }: Workload,
  keyType: BenchmarkSpec['keyType'],
  arity: number,
): BenchmarkSpec {
  const iterations = Math.ceil(MIN_ACCESSES_PER_ROUND / ids.length);
  return { candidate: OURS, arity, keyType, capacity, ids, iterations };
}

export function formatTitle({ name, capacity }: Workload): string {
  return `${name} at ${formatInteger(capacity)}`;
}

/** Our time, the fastest peer with its time, and the ratio. */
async function compareWithPeers(engine: Engine, spec: BenchmarkSpec, peers: string[]): Promise<string[]> {
  const processes = await Promise.all(
    [spec.candidate, ...peers].map((candidate) => engine.open({ ...spec, candidate })),
  );
  const [ours, ...others] = await runBenchmark(processes, true);
  const best = Math.min(...others);
  return [ours.toFixed(1), `${best.toFixed(1)} ${peers[others.indexOf(best)]}`, formatRatio(ours / best)];
}

const COLUMNS = ['Keys', 'Ours, ns', 'Fastest peer, ns', 'Ratio'];

export async function measureCacheSpeed(engine: Engine): Promise<void> {
  const printRow = startTable(`LruCache get-or-set in ${engine.name}`, ['Workload', ...COLUMNS]);
  const workloads = [
    ...loadTraceWorkloads('web07', 1200),
    ...loadTraceWorkloads('web12', 3000),
    ...loadTraceWorkloads('gli', 1000),
    ...loadTraceWorkloads('cpp', 100),
    ...[100, 10_000, 100_000].map((capacity) => createSkewedWorkload(capacity)),
    ...[100, 100_000].map((capacity) => createLoopWorkload(capacity, 1.25)),
    createLoopWorkload(1000, 0.9),
  ];
  for (const keyType of KEY_TYPES) {
    for (const workload of workloads) {
      const cells = await compareWithPeers(engine, createSpec(workload, keyType, 0), CACHE_PEERS);
      printRow(formatTitle(workload), keyType, ...cells);
    }
  }
}

export async function measureMemoizeSpeed(engine: Engine): Promise<void> {
  const printRow = startTable(`memoize in ${engine.name}`, ['Workload', 'Arguments', ...COLUMNS]);
  for (const workload of [
    createSkewedWorkload(100),
    ...loadTraceWorkloads('web07', 1200),
    createSkewedWorkload(100_000),
  ]) {
    const peers = [...MEMOIZER_PEERS, ...(workload.capacity <= MAX_LINEAR_CAPACITY ? LINEAR_PEERS : [])];
    for (const keyType of KEY_TYPES) {
      for (const arity of [1, 2, 3]) {
        const cells = await compareWithPeers(engine, createSpec(workload, keyType, arity), peers);
        printRow(formatTitle(workload), String(arity), keyType, ...cells);
      }
    }
  }
}

/** The peers that take any key, as a Map does. */
const MAP_PEERS = ['lru-cache', 'mnemonist LRUMap', 'lru.min'];
const KEY_KINDS_CAPACITY = 2000;

export async function measureKeyKinds(engine: Engine): Promise<void> {
  const printRow = startTable(
    `LruCache by kind of key in ${engine.name}, at ${formatInteger(KEY_KINDS_CAPACITY)} entries`,
    ['Keys', ...COLUMNS.slice(1)],
  );
  const manyMisses = createSkewedWorkload(KEY_KINDS_CAPACITY);
  const fewMisses = createSkewedWorkload(KEY_KINDS_CAPACITY, 2800);
  const cases: [string, BenchmarkSpec][] = [
    ['URLs with one prefix', createSpec(manyMisses, 'URL', 0)],
    ['URLs with mixed prefixes and suffixes', createSpec(manyMisses, 'mixed URL', 0)],
    ['Objects', createSpec(manyMisses, 'object', 0)],
    [
      'Short strings made beforehand, all hits',
      createSpec(createLoopWorkload(KEY_KINDS_CAPACITY, 0.9), 'string', 0),
    ],
    ['The same, skewed over 2,800 keys', createSpec(fewMisses, 'string', 0)],
    ['Short strings built for each lookup', { ...createSpec(manyMisses, 'string', 0), job: 'built-keys' }],
    ['The same, skewed over 2,800 keys', { ...createSpec(fewMisses, 'string', 0), job: 'built-keys' }],
    ...loadTraceWorkloads('web12', KEY_KINDS_CAPACITY).flatMap((trace) =>
      KEY_TYPES.map((keyType): [string, BenchmarkSpec] => [
        `web12, as ${keyType}s`,
        createSpec(trace, keyType, 0),
      ]),
    ),
  ];
  for (const [title, spec] of cases) printRow(title, ...(await compareWithPeers(engine, spec, MAP_PEERS)));
}

/** Two texts of this length make 230,000 entries, and three calls for each. */
const TEXT_LENGTH = 479;
/** Few enough for a round to end before the system interrupts it, and more keys than fit. */
const STRUCTURAL_CALLS = 8000;

export async function measureCommonWorkloads(engine: Engine): Promise<void> {
  const printRow = startTable(`Everyday work in ${engine.name}`, ['Workload', ...COLUMNS]);
  const popular = createSkewedWorkload(1000);
  for (const keyType of ['query', 'query with a list'] as const) {
    const ids = popular.ids.slice(0, STRUCTURAL_CALLS);
    const spec = { ...createSpec(popular, keyType, 1), ids, candidate: 'lru-lens structural' };
    printRow(
      formatTitle(popular),
      `structural, ${keyType}`,
      ...(await compareWithPeers(engine, spec, ['JSON.stringify on lru-cache'])),
    );
  }
  const distance = {
    ...createSpec(createUniformWorkload(4, 3 * TEXT_LENGTH ** 2), 'integer', 2),
    job: 'edit-distance',
  } as const;
  printRow(
    'edit distance',
    'two integers',
    ...(await compareWithPeers(engine, distance, ['hand-written Map'])),
  );
  const firstKey = {
    ...createSpec(createUniformWorkload(1000, 20_000), 'integer', 0),
    job: 'first-key',
    iterations: 1,
  } as const;
  const [large, small] = await runBenchmark(
    await Promise.all([1e6, 1e3].map((capacity) => engine.open({ ...firstKey, capacity }))),
  );
  printRow(
    '`keys().next()` at 1,000,000',
    'integer',
    large.toFixed(1),
    `${small.toFixed(1)} at 1,000`,
    formatRatio(large / small),
  );
}
