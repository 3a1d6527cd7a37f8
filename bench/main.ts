// `npm run bench` runs every section; `npm run bench -- cache-node heap` runs those named.

import { execFileSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Lens } from '../extension/e2e/harness/lens.js';
import { hasSharedTraces } from '../runtime/trace/fixtures/shared-traces.js';
import { measureColdStart } from './cold-start.js';
import { measureCommandOptions } from './command-options.js';
import { measureInstallSize, measureRunSpeed } from './command-speed.js';
import { measureCountedClasses } from './counted-classes.js';
import { measureCountedMemoizers } from './counted-memoizers.js';
import { measureEditSpeed } from './edit-speed.js';
import { measureHeapPerEntry, measureRecursionDepth } from './footprint.js';
import { measureInstrumentedLoad } from './instrumented-load.js';
import { measureKeystroke } from './keystroke.js';
import { measureLiveHeap } from './live/heap.js';
import { measureLiveServers } from './live/servers.js';
import { measureMemoryEstimate } from './memory-estimate.js';
import { measureDevtoolsOverhead } from './overhead.js';
import { measureOverviewFrames } from './overview-frames.js';
import { measureRecursions } from './recursions.js';
import { createChromiumEngine, createNodeEngine } from './runner.js';
import { measureCacheSpeed, measureCommonWorkloads, measureKeyKinds, measureMemoizeSpeed } from './speed.js';
import { measureStackSafeGrowth } from './stack-safe.js';
import { measureStores } from './stores.js';
import { measureLongRun, measureThroughput } from './stream.js';
import { measureTableCosts, measureTableDepth } from './tables.js';
import { measureTransformSpeed } from './transform-speed.js';

async function runInBrowser(extension: boolean, section: (lens: Lens) => Promise<void>): Promise<void> {
  const lens = await Lens.launch({ extension });
  try {
    await section(lens);
    console.log(`\nChromium ${lens.context.browser()?.version()}`);
  } finally {
    await lens.close();
  }
}

function runScript(name: string): void {
  console.log();
  const script = fileURLToPath(new URL(name, import.meta.url));
  execFileSync(process.execPath, [...process.execArgv, script], { stdio: 'inherit' });
}

const SECTIONS: Record<string, () => Promise<void> | void> = {
  'cache-node': async () => measureCacheSpeed(await createNodeEngine()),
  'cache-chromium': () =>
    runInBrowser(false, async (lens) => measureCacheSpeed(await createChromiumEngine(lens))),
  'memoize-node': async () => measureMemoizeSpeed(await createNodeEngine()),
  'memoize-chromium': () =>
    runInBrowser(false, async (lens) => measureMemoizeSpeed(await createChromiumEngine(lens))),
  'keys-node': async () => measureKeyKinds(await createNodeEngine()),
  'keys-chromium': () =>
    runInBrowser(false, async (lens) => measureKeyKinds(await createChromiumEngine(lens))),
  'everyday-node': async () => measureCommonWorkloads(await createNodeEngine()),
  'everyday-chromium': () =>
    runInBrowser(false, async (lens) => measureCommonWorkloads(await createChromiumEngine(lens))),
  overhead: () => runInBrowser(true, measureDevtoolsOverhead),
  throughput: () => runInBrowser(true, measureThroughput),
  'long-run': () => runInBrowser(true, measureLongRun),
  panel: () => runScript('panel-frames.ts'),
  overview: () => runInBrowser(true, measureOverviewFrames),
  debugger: () => runScript('debugger-frames.ts'),
  traces: () => runScript('trace-scaling.ts'),
  edits: () => runInBrowser(false, measureEditSpeed),
  'memory-estimate': () => runInBrowser(false, measureMemoryEstimate),
  'cold-start': () => runInBrowser(false, (lens) => measureColdStart(lens, 'small')),
  'cold-start-large': () => runInBrowser(false, (lens) => measureColdStart(lens, 'large')),
  'instrumented-load': () => runInBrowser(true, measureInstrumentedLoad),
  'live-server': () => runInBrowser(false, measureLiveServers),
  'live-heap': measureLiveHeap,
  keystroke: () => runInBrowser(false, measureKeystroke),
  'log-import': () => runScript('log-import.ts'),
  'log-stream': () => runScript('log-stream.ts'),
  run: measureRunSpeed,
  'command-options': () => runInBrowser(false, measureCommandOptions),
  stores: () => runInBrowser(false, measureStores),
  'install-size': measureInstallSize,
  heap: measureHeapPerEntry,
  depth: measureRecursionDepth,
  transform: measureTransformSpeed,
  tables: measureTableCosts,
  'table-depth': measureTableDepth,
  'stack-safe': measureStackSafeGrowth,
  'counted-memoizers': measureCountedMemoizers,
  'counted-classes': measureCountedClasses,
  recursions: measureRecursions,
};

const requested = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = requested.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown !== undefined) {
  console.error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
if (!hasSharedTraces) console.log('Skipping the real traces: ../shared/traces is absent.');
for (const name of requested) await SECTIONS[name]();
