import * as Code from '../../protocol/event-codes.js';
import { type CacheDescriptor, createEmptyEvent, type Preview } from '../../protocol/events.js';
import { formatKeyLabel, getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { hasPlaceholder, matchesMaskedText } from '../../protocol/masked-text.js';
import { CONTRADICTION } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';
import { CallArguments } from './call-arguments.js';
import { getEventResult } from './read-results.js';
import { toStableArguments, toStableKey } from './stable-key.js';
import { matchesPreview } from './unread-objects.js';

const STEPS_PER_YIELD = 4096;

/** One lookup, call or return in a run. */
export interface RunStep {
  cache: string;
  /** The call or key, formatted as source code. */
  label: string;
  /** `call`: the call began and has made no lookup yet. */
  action: 'hit' | 'miss' | 'call' | 'return';
  /** The returned value, if `action` is `return`. */
  value?: Preview;
}

export interface Divergence {
  /** The number of lookups that matched before the divergence. */
  matchedCount: number;
  /** The calls that were open in both runs, outermost first. */
  within: string[];
  /** Undefined for a run that had ended. */
  before: RunStep | undefined;
  after: RunStep | undefined;
  /** The index of the later run's event. */
  index: number | undefined;
}

/** `gap`: the runs match up to a point where one of them lacks events. */
export type DivergenceResult = { isAnonymized: boolean } & (
  | { result: 'same' | 'gap'; matchedCount: number }
  | ({ result: 'diverged' } & Divergence)
);

interface IndexedStep extends RunStep {
  /** The key's identity in its own run, and across runs. */
  identity: KeyId;
  keyId: string;
  /** Undefined if the arguments cannot be identified in another run. */
  argumentsId: string | undefined;
  index: number;
  /** 1 if it opens a call, and -1 if it closes one. */
  nesting: number;
}

/** Yields the steps in `source` of the caches in `names`. The last item is 'gap' if events are missing. */
function* readSteps(
  timeline: Timeline,
  source: number | undefined,
  names: Set<string>,
): Generator<IndexedStep | 'gap'> {
  const { log, caches } = timeline;
  const event = createEmptyEvent();
  const callArguments = new CallArguments();
  for (let index = log.start, end = log.end; index < end; index++) {
    const { code, cache, key } = log.read(index, event);
    const kind = code & Code.KIND_BITS;
    const meta = kind === Code.GAP ? undefined : caches.get(cache);
    const isRelevant = meta ? meta.source.id === source && names.has(meta.name) : cache === source;
    if (!isRelevant) continue;
    if (!meta || Code.invalidatesEntries(kind) || log.getSlot(index) === CONTRADICTION) return yield 'gap';
    const action = getAction(kind);
    if (action === undefined || key === undefined) continue;
    const args = callArguments.processEvent(event, meta) ?? key;
    const { id, isExact } = toStableArguments(args, meta);
    const ids = {
      identity: getKeyIdentity(key),
      keyId: toStableKey(key).id,
      argumentsId: isExact ? id : undefined,
    };
    const opens = code & Code.CALL && kind !== Code.HIT ? 1 : 0;
    const nesting = action === 'return' ? -1 : opens - (code & Code.ENTERED ? 1 : 0);
    const step = { cache: meta.name, label: formatKeyLabel(meta, args), action };
    const value = meta.react ? undefined : getEventResult(event);
    yield { ...step, ...(value !== undefined && { value }), ...ids, index, nesting };
  }
}

function getAction(kind: number): RunStep['action'] | undefined {
  if (Code.isAccess(kind)) return kind === Code.HIT ? 'hit' : 'miss';
  if (kind === Code.ENTER) return 'call';
  return Code.endsCall(kind) ? 'return' : undefined;
}

function isSameOutcome(a: IndexedStep, b: IndexedStep): boolean {
  const valuesAgree = matchesPreview(a.value, b.value) || a.value === undefined || b.value === undefined;
  return a.cache === b.cache && a.action === b.action && valuesAgree;
}

/** A call is the same if its arguments are, since a fix may change the key, or if its key is. */
function isSameCall(a: IndexedStep, b: IndexedStep): boolean {
  if (a.argumentsId !== undefined && a.argumentsId === b.argumentsId) return true;
  // Placeholders are numbered per file, so masked keys are compared by the readable parts of their labels.
  if (hasPlaceholder(a.keyId) || hasPlaceholder(b.keyId)) return matchesMaskedText(a.label, b.label);
  return a.keyId === b.keyId;
}

/** Returns a test that accepts two keys unless one of them has been paired with another key before. */
function createAliasMatcher(): (a: IndexedStep, b: IndexedStep) => boolean {
  const [forward, backward] = [new Map<string, KeyId>(), new Map<string, KeyId>()];
  const pairKeys = (pairs: Map<string, KeyId>, from: IndexedStep, to: IndexedStep): boolean => {
    const id = `${from.cache}\n${from.identity}`;
    if (!pairs.has(id)) pairs.set(id, to.identity);
    return pairs.get(id) === to.identity;
  };
  return (a, b) => pairKeys(forward, a, b) && pairKeys(backward, b, a);
}

/** Sources interleave nondeterministically, so each is compared separately. They are paired by their first cache. */
function pairSources(before: Timeline, after: Timeline, names: Set<string>): [number, number][] {
  const getFirstCaches = ({ caches }: Timeline): Map<string, CacheDescriptor> =>
    new Map([...caches.values()].reverse().map((meta) => [meta.name, meta]));
  const [earlier, later] = [getFirstCaches(before), getFirstCaches(after)];
  const pairs = new Map<number, number>();
  for (const name of names) {
    const [from, to] = [earlier.get(name)?.source.id, later.get(name)?.source.id];
    if (from !== undefined && to !== undefined && !pairs.has(from)) pairs.set(from, to);
  }
  return [...pairs];
}

/**
 * Compares both runs step by step, over the caches in `names`.
 *
 * @param isAnonymized One of the runs has aliases for keys.
 */
export function* findDivergence(
  before: Timeline,
  after: Timeline,
  names: Set<string>,
  isAnonymized: boolean,
): Generator<number, DivergenceResult> {
  const matchesKey = isAnonymized ? createAliasMatcher() : isSameCall;
  let matchedCount = 0;
  let result: 'same' | 'gap' = 'same';
  for (const [from, to] of pairSources(before, after, names)) {
    const [earlier, later] = [readSteps(before, from, names), readSteps(after, to, names)];
    const callStack: string[] = [];
    for (let count = 1; ; count++) {
      const [a, b]: (IndexedStep | 'gap' | undefined)[] = [earlier.next().value, later.next().value];
      if (a === 'gap' || b === 'gap') result = 'gap';
      if (a === 'gap' || b === 'gap' || (!a && !b)) break;
      if (!a || !b || !isSameOutcome(a, b) || !matchesKey(a, b)) {
        if (a?.action === 'return' && b?.action === 'return') callStack.pop();
        return {
          result: 'diverged',
          isAnonymized,
          matchedCount,
          within: callStack,
          before: a && toRunStep(a),
          after: b && toRunStep(b),
          index: b?.index,
        };
      }
      if (b.action === 'hit' || b.action === 'miss') matchedCount++;
      if (b.nesting > 0) callStack.push(b.label);
      else if (b.nesting < 0) callStack.pop();
      if (count % STEPS_PER_YIELD === 0) yield (b.index - after.log.start) / after.log.length;
    }
  }
  return { result, matchedCount, isAnonymized };
}

function toRunStep({ cache, label, action, value }: IndexedStep): RunStep {
  return { cache, label, action, ...(value !== undefined && { value }) };
}
