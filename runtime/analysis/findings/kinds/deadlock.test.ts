import { describe, expect, test } from 'vitest';
import { memoize } from '../../../index.js';
import { CALL, FINISH, HIT, MISS, PENDING, PUT, RETURN, SETTLE } from '../../../protocol/event-codes.js';
import { startRecorder } from '../../../trace/recording/recorder.js';
import { createScriptedTimeline } from '../../calls/fixtures/histories.js';
import { describeFinding } from '../describe-finding.js';
import { Findings } from '../findings.js';
import { broken, fixed } from '../fixtures/circular-imports.js';

function describeFindingsAt(timeline, now) {
  timeline.endTime = now;
  const found = new Findings(timeline).update().list();
  return found.map((finding) => ({
    kind: finding.type,
    suspected: finding.suspected,
    ...describeFinding(finding, timeline.caches),
  }));
}

/** The findings when all microtasks have run, and a minute later. */
async function describeBeforeAndAfterStall(run) {
  const recorder = startRecorder();
  run();
  await new Promise((resolve) => setTimeout(resolve));
  recorder.stop();
  return [0, 60_000].map((later) => describeFindingsAt(recorder.timeline, Date.now() + later));
}

describe('where callers after an await are unknown', () => {
  test('calls that may form a cycle are suspected once they have stalled, and no cycle is listed', async () => {
    const [soon, late] = await describeBeforeAndAfterStall(broken);
    expect(soon).toEqual([]);
    expect(late).toMatchObject([{ kind: 'deadlock', suspected: true }]);
    expect(late[0].evidence).toMatch(
      /^load\("a"\) was called again while it was pending, after load\("b"\) had started[^→]*$/,
    );
  });

  test('the advice ends the wait', async () => {
    expect(await describeBeforeAndAfterStall(fixed)).toEqual([[], []]);
    expect(await fixed()).toEqual(['a', 'b']);
  });

  test('a slow call that is asked for twice, and a branching one that shares a slow call, are healthy', async () => {
    const slow = memoize(() => new Promise(() => {}));
    const page = memoize(() => Promise.all([slow(2), slow(3), slow(2)]));
    expect(await describeBeforeAndAfterStall(() => [slow(1), slow(1), page()])).toEqual([[], []]);
  });
});

describe('where events name the parents', () => {
  const start = (key, parent) => [
    { code: MISS | CALL, key, fields: { call: key, parent } },
    { code: PUT | PENDING, key },
    { code: RETURN | CALL | PENDING, key, fields: { call: key } },
  ];
  const join = (key, parent) => ({ code: HIT | CALL, key, fields: { parent } });
  const cycle = [...start(9), ...start(1, 9), ...start(2, 1), ...start(3, 2), join(1, 3)];

  test('a cycle is proof at once, without the calls that merely wait for it', () => {
    expect(describeFindingsAt(createScriptedTimeline(cycle), 0)).toMatchObject([
      {
        kind: 'deadlock',
        suspected: undefined,
        evidence: expect.stringMatching(/^f\(1\) → f\(2\) → f\(3\) → f\(1\)\./),
      },
    ]);
  });

  test.each([
    { code: SETTLE, key: 2 },
    { code: FINISH, key: 2, fields: { call: 2 } },
  ])('it ends when one of them settles after all', (end) => {
    expect(describeFindingsAt(createScriptedTimeline([...cycle, end]), 1e9)).toEqual([]);
  });

  test('two branches that wait for one slow call are healthy, however long it takes', () => {
    const diamond = [...start(1), ...start(2, 1), ...start(4, 2), ...start(3, 1), join(4, 3)];
    expect(describeFindingsAt(createScriptedTimeline(diamond), 1e9)).toEqual([]);
  });
});
