import { setTimeout as sleep } from 'node:timers/promises';
import { type BatchRecorder, Verifier } from '../../../runtime/trace/recording/index.js';
import type { Status } from './messages.js';

const TIMEOUT_MS = 10_000;
const POLL_INTERVAL_MS = 2;

/**
 * Recomputes the entries of the script's own memoized functions, and then their calls with no cache. Differences are
 * reported as events.
 */
export async function verifyAll(caches: BatchRecorder['targets']): Promise<Status['verified']> {
  const deadline = performance.now() + TIMEOUT_MS;
  const total = {
    checked: 0,
    entries: 0,
    calls: 0,
    agreeing: 0,
    differingNames: [] as string[],
    warnings: [] as string[],
  };
  const ownCaches = caches.filter(
    ({ metadata }) =>
      metadata.kind === 'function' && !metadata.dependency && !metadata.uncached && !metadata.react,
  );
  for (const [index, cache] of ownCaches.entries()) {
    const { name, lacks } = cache.metadata;
    if (!Verifier.canVerify(cache)) {
      const { hits, misses } = cache.info();
      if (hits + misses > 0)
        total.warnings.push(`--verify cannot check ${name}. ${lacks?.recompute ?? lacks?.calls ?? ''}`);
      continue;
    }
    const remaining = deadline - performance.now();
    // One exponential recursion must not take the time of the caches after it.
    const { report } = new Verifier(cache, null, remaining, remaining / (ownCaches.length - index));
    while (report.state === 'running') await sleep(POLL_INTERVAL_MS);
    const { skipReason, inconclusiveReason, uncached } = report;
    if (uncached?.difference || (report.differing > 0 && !inconclusiveReason))
      total.differingNames.push(name);
    if (report.disturbed.length > 0)
      total.warnings.push(
        `--verify of ${name} used ${report.disturbed.join(', ')}, whose entries cannot be restored.`,
      );
    if (skipReason) total.warnings.push(`--verify skipped entries of ${name}. ${skipReason}`);
    if (inconclusiveReason && !uncached?.difference)
      total.warnings.push(`--verify is inconclusive for ${name}. ${inconclusiveReason}`);
    const reason = uncached ? uncached.incompleteReason : 'No time was left.';
    if (reason && !uncached?.difference && reason !== skipReason && reason !== inconclusiveReason)
      total.warnings.push(
        `--verify did not run ${uncached?.agreeing ? 'every call of ' : ''}${name} without its cache. ${reason}`,
      );
    total.checked += report.checked - report.unknown - (inconclusiveReason ? report.differing : 0);
    total.entries += report.entries;
    total.calls += uncached?.calls ?? 0;
    total.agreeing += uncached?.agreeing ?? 0;
  }
  return total;
}
