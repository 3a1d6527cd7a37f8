// A return that stores nothing is often correct: a base case, or a call that only forwards another's result. It is
// a fault if it repeats significant work, or if the cache never stores anything. A function that has a lookup and
// no store at all is watched as a recursion with no cache.

import { KIND_BITS, THROW } from '../../../protocol/event-codes.js';
import type { CacheDescriptor } from '../../../protocol/events.js';
import { formatTimes } from '../../formatting/quantities.js';
import { createMissSite, type FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type {
  CacheDetector,
  CacheStats,
  Computation,
  Evidence,
  Recomputation,
} from '../detection/detector.js';
import { RepeatCounter, type RepeatSummary } from '../detection/examples.js';
import {
  formatOverlap,
  listRepeatedCalls,
  OverlapDetector,
  type OverlapEvidence,
} from '../detection/overlap-detector.js';
import { type FindingMessage, formatLineSuffix, formatList, formatOptionsCode } from '../message.js';

type NeverStoredEvidence = UnstoredExitEvidence | OverlapEvidence<'never-stored'>;

export interface UnstoredExitEvidence extends Evidence, RepeatSummary {
  type: 'never-stored';
  /** The line of the return statement, if it is known. */
  line: number | undefined;
  threw: boolean;
  maxSize: number;
}

const MIN_BRANCHING_REPEATS = 3;
const MIN_OTHER_REPEATS = 8;
/** With this many sub-calls, each repeat multiplies the work. */
const MIN_BRANCHING_SUB_CALLS = 2;
/** Only its duration distinguishes a call without sub-calls from a base case. */
const MIN_SLOW_CALL_MS = 2;

type RepeatCategory = 'all' | 'branching' | 'slow';

/** A return statement. Where lines are unknown, all returns are one exit point and all throws another. */
interface ExitPoint extends Record<RepeatCategory, RepeatCounter> {
  readonly line: number | undefined;
  readonly threw: boolean;
  /** One key exited here with different results, so it is correct not to store them. */
  hasVaryingResults: boolean;
}

class NeverStoredDetector implements CacheDetector<UnstoredExitEvidence> {
  readonly #exitPoints = new Map<number | boolean, ExitPoint>();
  #hasStored = false;

  onComputation({ isStored }: Computation): void {
    this.#hasStored ||= isStored;
  }

  onRecomputation({ previous, current, isSameRun, endEvent, subCallCount }: Recomputation): void {
    if (previous.isRemoved || previous.isStored || current.isStored) return;
    const { key, event, result } = current;
    const threw = (endEvent.code & KIND_BITS) === THROW;
    const exitPoint = this.#getExitPoint(endEvent.fields?.line, threw);
    if (result !== previous.result) exitPoint.hasVaryingResults = true;
    if (isSameRun && subCallCount >= MIN_BRANCHING_SUB_CALLS) exitPoint.branching.add(key, event);
    // A caller that retries after an error expects the function to run.
    if (threw) return;
    exitPoint.all.add(key, event);
    if (subCallCount === 0 && endEvent.amount >= MIN_SLOW_CALL_MS) exitPoint.slow.add(key, event);
  }

  getEvidence({ head: { maxSize } }: CacheStats): UnstoredExitEvidence | undefined {
    const exitPoints = [...this.#exitPoints.values()].filter(({ hasVaryingResults }) => !hasVaryingResults);
    const findMostRepeated = (
      category: RepeatCategory,
      minRepeats: number,
    ): UnstoredExitEvidence | undefined => {
      const [exitPoint] = exitPoints.sort((a, b) => b[category].count - a[category].count);
      if (exitPoint === undefined || exitPoint[category].count < minRepeats) return undefined;
      const { line, threw } = exitPoint;
      return {
        type: 'never-stored',
        line,
        threw,
        maxSize,
        ...exitPoint[category].summarize(),
        suspected: category === 'slow',
      };
    };
    const branching = findMostRepeated('branching', MIN_BRANCHING_REPEATS);
    // A maxSize of 0 is the documented way to disable a cache.
    if (branching || maxSize === 0) return branching;
    return findMostRepeated(this.#hasStored ? 'slow' : 'all', MIN_OTHER_REPEATS);
  }

  #getExitPoint(line: number | undefined, threw: boolean): ExitPoint {
    const exitPoint = this.#exitPoints.get(line ?? threw) ?? {
      line,
      threw,
      all: new RepeatCounter(),
      branching: new RepeatCounter(),
      slow: new RepeatCounter(),
      hasVaryingResults: false,
    };
    this.#exitPoints.set(line ?? threw, exitPoint);
    return exitPoint;
  }
}

function describeUnwrittenTable(
  evidence: OverlapEvidence<'never-stored'>,
  { uncached }: CacheDescriptor,
): FindingMessage {
  return {
    title: `Missing cache write: the lookup${formatLineSuffix(uncached?.lookupLine || undefined)} has no matching store`,
    evidence: `The function never writes the cell that it looks up, so it made ${formatOverlap(evidence)}. With a store, each would be computed once.`,
    fix: 'Store each computed result before returning it, under the key that was looked up:',
    code: 'return (memo[key] = result);',
  };
}

export const neverStored: FindingDefinition<NeverStoredEvidence> = {
  kind: 'never-stored',
  scope: 'cache',
  appliesToUncached: true,
  createDetector({ uncached }) {
    if (!uncached) return new NeverStoredDetector();
    return uncached.lookupLine === undefined ? undefined : new OverlapDetector('never-stored', false);
  },
  listCalls: (evidence, cache) =>
    'callCount' in evidence
      ? listRepeatedCalls(evidence, cache)
      : evidence.examples.map((example) => ({ ...example, cache })),
  findFaultSite: (evidence, [call]) => ('callCount' in evidence ? undefined : createMissSite(call)),
  getLine: (evidence) => ('callCount' in evidence ? undefined : evidence.line),
  getLocation: (_, { place, uncached }) =>
    place && uncached?.lookupLine ? { ...place, line: uncached.lookupLine, column: 1 } : undefined,
  describe(found, meta, formatCall) {
    if ('callCount' in found) return describeUnwrittenTable(found, meta);
    const { line, threw, maxSize, repeats, examples } = found;
    const origin = getCacheOrigin(meta);
    const exit = threw ? 'threw' : `returned${formatLineSuffix(line)} without storing`;
    const evidence = `Calls that ${exit} were recomputed ${formatTimes(repeats)}, with the same outcome, such as ${formatList(examples.slice(0, 3).map(formatCall))}.`;
    if (maxSize === 0 && origin === 'lru-lens') {
      return {
        title: 'Cache disabled: results are never stored',
        evidence,
        fix: 'A maxSize of 0 disables the cache. Increase it:',
        code: formatOptionsCode(meta, 'maxSize: Infinity'),
      };
    }
    if (threw) {
      return {
        title: 'Uncached exception: calls that throw are recomputed',
        evidence,
        fix: 'A thrown error is never stored. Return a value that means "no result", such as null, instead of throwing.',
      };
    }
    if (origin === 'table') {
      return {
        title: `Missing cache write: a return${formatLineSuffix(line)} does not store its result`,
        evidence,
        fix: 'Store the result on this path too, under the key that was looked up:',
        code: 'return (memo[key] = result);',
      };
    }
    return {
      title: 'Uncached results: the cache rejects them',
      evidence,
      fix: 'Let the cache store these results too: check the option that decides what is stored.',
    };
  },
};
