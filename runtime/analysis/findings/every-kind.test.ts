import { expect, test, vi } from 'vitest';
import { memoize } from '../../index.js';
import { COLLECTED, DISPOSED } from '../../protocol/event-codes.js';
import { createEmptyEvent } from '../../protocol/events.js';
import { getKeyIdentity } from '../../protocol/key-id.js';
import { findings, parseTrace, recordTrace, serializeTrace } from '../../trace/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { getCallTree } from '../calls/index.js';
import { BUG_PROGRAMS } from './fixtures/bug-programs.js';
import { analyzeAsyncProgram } from './fixtures/programs.js';
import { listEvidence } from './fixtures/record-findings.js';
import { Findings, findCallEvent, findFaultSite, listFindingCalls } from './index.js';
import { FINDING_KINDS } from './registry.js';

async function recordBug(kind) {
  using _ = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const [declarations, statements] = BUG_PROGRAMS[kind];
  const { trace, found } = await analyzeAsyncProgram(
    `${declarations} export const run = async () => { ${statements} };`,
  );
  expect(found.map((finding) => finding.kind)).toEqual([kind]);
  return { trace, found, timeline: getTraceContent(trace).timeline };
}

// The other two come from Verify and from a store, and not from a program's own calls.
test.each(FINDING_KINDS.filter((kind) => kind !== 'stale' && kind !== 'store'))(
  '%s is the same live, in a copy and in a file, and links to its call',
  async (kind) => {
    const { trace, found, timeline } = await recordBug(kind);
    const [finding] = listEvidence(timeline);

    const live = new Findings(timeline);
    while (live.isBehind) live.update(97).list();
    expect(live.list()).toEqual([finding]);
    expect(listEvidence(timeline.slice(0, timeline.log.end))).toEqual([finding]);
    expect(findings(await parseTrace(serializeTrace(trace)))).toEqual(found);

    const { log, caches } = timeline;
    const meta = caches.get(finding.cache);
    // Growth is about no particular call, and a plain cache has none.
    if (kind === 'growth' || meta.kind === 'cache') return;
    const tree = getCallTree(timeline, meta.source.id);
    tree.update();
    for (const call of [
      ...(meta.uncached ? [] : [findFaultSite(finding).call]),
      ...listFindingCalls(finding),
    ]) {
      const event = findCallEvent(timeline, call);
      const row = tree.findCallAtEvent(event);
      expect([tree.getStartEvent(row), tree.getLookupEvent(row)]).toContain(event);
      expect(log.getCacheId(event)).toBe(call.cache);
      expect(getKeyIdentity(log.getKey(tree.getLookupEvent(row)))).toBe(getKeyIdentity(call.key));
    }
  },
);

test('a stall, which emits no event, survives a copy and a file', async () => {
  const recording = recordTrace();
  const f = memoize(async (n) => f(1 - (await n)));
  f(0);
  await new Promise((resolve) => setTimeout(resolve));
  const trace = recording.stop();
  const { timeline } = getTraceContent(trace);
  expect(findings(trace)).toEqual([]);
  for (const endTime of [Date.now() + 5000, Infinity]) {
    timeline.endTime = endTime;
    expect(findings(trace)).toMatchObject([{ kind: 'deadlock', suspected: true }]);
    expect(findings(await parseTrace(serializeTrace(trace)))).toEqual(findings(trace));
    expect(listEvidence(timeline.slice(0, timeline.log.end))).toEqual(listEvidence(timeline));
  }
});

test.each([0, COLLECTED])('a deadlock outlives its cache (flags %i)', async (flags) => {
  const { timeline } = await recordBug('deadlock');
  const [finding] = listEvidence(timeline);
  timeline.append({ ...createEmptyEvent(), code: DISPOSED | flags, cache: finding.cache });
  expect(listEvidence(timeline)).toEqual([finding]);
});
