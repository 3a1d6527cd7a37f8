// What a hand-written cache class costs under the build plugin, once it is too hot to watch and is only counted.

import { parseSync } from 'oxc-parser';
import { PASSES, transform } from '../runtime/transform/index.js';
import { INSTRUMENTATION_SETUP, runInNewProcess } from './fresh-process.js';
import { computeMedian, formatRatio, startTable } from './report.js';

const ACCESSES = 300_000;
const CAPACITY = 500;
/** Each declares `create(capacity)`. A miss returns -1. */
const IMPLEMENTATIONS: Record<string, string> = {
  'Map, delete and set': `class Cache {
    #map = new Map();
    constructor(capacity) { this.capacity = capacity; }
    get(key) {
      const value = this.#map.get(key);
      if (value === undefined) return -1;
      this.#map.delete(key); this.#map.set(key, value);
      return value;
    }
    put(key, value) {
      this.#map.delete(key); this.#map.set(key, value);
      if (this.#map.size > this.capacity) this.#map.delete(this.#map.keys().next().value);
    }
  }
  const create = (capacity) => new Cache(capacity);`,
  'Map and linked list': `class Cache {
    constructor(capacity) {
      this.capacity = capacity; this.map = new Map();
      this.root = { key: '', value: 0, prev: null, next: null };
      this.root.prev = this.root.next = this.root;
    }
    unlink(node) { node.prev.next = node.next; node.next.prev = node.prev; }
    link(node) { node.prev = this.root; node.next = this.root.next; node.next.prev = node; this.root.next = node; }
    get(key) {
      const node = this.map.get(key);
      if (!node) return -1;
      this.unlink(node); this.link(node);
      return node.value;
    }
    put(key, value) {
      if (this.map.has(key)) this.unlink(this.map.get(key));
      const node = { key, value, prev: null, next: null };
      this.map.set(key, node); this.link(node);
      if (this.map.size > this.capacity) { const oldest = this.root.prev; this.unlink(oldest); this.map.delete(oldest.key); }
    }
  }
  const create = (capacity) => new Cache(capacity);`,
  'Two generations in a closure': `function create(capacity) {
    let size = 0, young = Object.create(null), old = Object.create(null);
    function insert(key, value) {
      young[key] = value;
      if (++size > capacity) { size = 0; old = young; young = Object.create(null); }
    }
    return {
      get(key) {
        let value = young[key];
        if (value !== undefined) return value;
        if ((value = old[key]) === undefined) return -1;
        insert(key, value);
        return value;
      },
      put(key, value) { if (key in young) young[key] = value; else insert(key, value); },
    };
  }`,
};
/** The number of distinct keys, and of instances that take turns. */
const WORKLOADS: Record<string, [keyCount: number, instanceCount: number]> = {
  'All hits': [CAPACITY / 2, 1],
  'With evictions': [CAPACITY * 4, 1],
  'All hits, 2 instances': [CAPACITY / 2, 2],
};

/** Returns the ns per access, uninstrumented and counted, from interleaved rounds in one task, after two warm-ups. */
function measureAccessTimes(source: string, [keyCount, instanceCount]: [number, number]): number[] {
  const { output } = transform(
    source,
    { path: 'cache.js', getInstalledVersion: () => undefined },
    { parser: parseSync, passes: PASSES, bindRuntime: (name) => `const ${name} = globalThis.lens;` },
  );
  if (!output) throw new Error(`The transform found no cache in ${source}`);
  // Each variant has a loop of its own, so that its call sites stay monomorphic.
  const createRunner = (code: string): string => `(() => {
    ${code}
    const caches = Array.from({ length: ${instanceCount} }, () => create(${CAPACITY}));
    return () => { for (let i = 0; i < ${ACCESSES}; i++) {
      const cache = caches[i % ${instanceCount}], key = keys[i & 0xffff];
      if (cache.get(key) === -1) cache.put(key, i);
    } };
  })()`;
  const times = runInNewProcess(
    INSTRUMENTATION_SETUP,
    `let seed = 1;
    const names = Array.from({ length: ${keyCount} }, (_, index) => 'key' + index);
    const keys = Array.from({ length: 0x10000 }, () => names[(seed = (seed * 48271) % 0x7fffffff) % names.length]);
    const runners = [${createRunner(source)}, ${createRunner(output.code)}], times = [];
    for (let round = 0; round < 9; round++) for (const run of runners) {
      const start = process.cpuUsage();
      run();
      const { user, system } = process.cpuUsage(start);
      if (round > 1) times.push(((user + system) * 1000) / ${ACCESSES});
    }
    console.log(JSON.stringify(times));`,
  );
  return [0, 1].map((variant) => computeMedian(times.filter((_, index) => index % 2 === variant)));
}

export function measureCountedClasses(): void {
  const printRow = startTable('Accesses of a hand-written cache class that is only counted', [
    'Implementation',
    'Workload',
    'Original, ns',
    'Counted, ns',
    'Ratio',
  ]);
  for (const [name, source] of Object.entries(IMPLEMENTATIONS)) {
    for (const [workloadName, workload] of Object.entries(WORKLOADS)) {
      const [plain, counted] = measureAccessTimes(source, workload);
      printRow(name, workloadName, plain.toFixed(1), counted.toFixed(1), formatRatio(counted / plain));
    }
  }
}
