// A hit returns the result that a call with different arguments computed.

import type { CacheDescriptor, CacheMetadata, Notice, Preview } from '../../../protocol/events.js';
import { findJoinFault, JOIN_FAULT_CAUSES, type JoinFault } from '../../../protocol/key-collision.js';
import { getKeyIdentity, getKeyParts, type KeyId, type KeyPart } from '../../../protocol/key-id.js';
import { getPreviewType } from '../../../protocol/preview-type.js';
import { formatArgumentNames } from '../../formatting/argument-names.js';
import { formatPlural } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import { type Call, type CallRecord, toCallRecord } from '../detection/call-stack.js';
import type {
  Access,
  CacheDetector,
  CacheStats,
  Computation,
  Evidence,
  Recomputation,
} from '../detection/detector.js';
import {
  describeInputCollision,
  InputCollisionDetector,
  type InputCollisionEvidence,
} from '../detection/input-collision.js';
import { containsInstance, stripStrings } from '../detection/key-labels.js';
import { pauseAtNotice } from '../detection/notice-detector.js';
import { type Advice, formatOptionsCode } from '../message.js';

interface Collision {
  /** The call that computed an entry, and a later call with the same key. */
  calls: CallRecord[];
  /** The arguments in which they differ, counted from 1. */
  argumentNumbers: number[];
  /**
   * A `JoinFault`: the key joins them ambiguously. `object-text`: an object became "[object Object]".
   * `results`: both calls ran, and their results differ.
   */
  proof: JoinFault | 'object-text' | 'results' | undefined;
  /** The entry was computed under an earlier outermost call of a recursion, for another string or object. */
  isForEarlierInput?: boolean;
  /** The results of the calls that ran. */
  results: (Preview | undefined)[];
}

export interface KeyTooNarrowEvidence extends Evidence, Collision {
  type: 'key-too-narrow';
  /** The number of hits that returned the result of a call with different arguments. */
  collisionCount: number;
}

class NarrowKeyDetector implements CacheDetector<KeyTooNarrowEvidence | InputCollisionEvidence> {
  readonly #inputs = new InputCollisionDetector();
  readonly #metadata: CacheMetadata;
  #collisionCount = 0;
  #outerCallIndex = 0;
  #collision: Collision | undefined;
  /** Two computations of one key that had different results. */
  #contradiction: Collision | undefined;

  constructor(metadata: CacheMetadata) {
    this.#metadata = metadata;
  }

  onNotice(notice: Notice, key: KeyId | undefined, index: number): void {
    this.#inputs.onNotice(notice, key, index);
  }

  onAccess({ outerCallIndex }: Access): void {
    this.#outerCallIndex = outerCallIndex;
  }

  onResultReused(computation: Computation, hit: Call): void {
    if (computation.args === hit.args || this.#metadata.keyMode === 'structural') return;
    const [computedParts, hitParts] = [getKeyParts(computation.args), getKeyParts(hit.args)];
    const selectParts = (numbers: number[]): KeyPart[][] =>
      [computedParts, hitParts].map((parts) => parts.filter((_, index) => numbers.includes(index + 1)));
    // A parameter that the key may omit causes no suspicion, but can be part of a proof.
    const differing = findDifferingArguments(computedParts, hitParts);
    const argumentNumbers = findProof(hit.key, selectParts(differing))
      ? differing
      : this.#excludeGuards(differing);
    if (argumentNumbers.length === 0) return;
    const differingParts = selectParts(argumentNumbers);
    const proof = findProof(hit.key, differingParts);
    if (proof === undefined && isNormalized(computedParts, hitParts)) return;
    if (
      proof === undefined &&
      hit.caller?.cache !== hit.cache &&
      this.#isKeyedById(hitParts, differingParts[1])
    )
      return;
    this.#collisionCount++;
    if (this.#collision && (this.#collision.proof || !proof)) return;
    this.#collision = {
      calls: [computation, hit].map(toCallRecord),
      argumentNumbers,
      proof,
      results: [computation.result],
      isForEarlierInput:
        !proof &&
        computation.event < this.#outerCallIndex &&
        differingParts[1].some((part) => isObject(part) || part.label.startsWith('"')),
    };
  }

  onRecomputation({ previous, current, isSameRun }: Recomputation): void {
    if (this.#contradiction || !isSameRun || previous.args === current.args) return;
    if (previous.result === current.result || previous.result === undefined) return;
    const argumentNumbers = this.#excludeGuards(
      findDifferingArguments(getKeyParts(previous.args), getKeyParts(current.args)),
    );
    if (argumentNumbers.length === 0 || !previous.isStored || !current.isStored) return;
    const calls = [previous, current].map(toCallRecord);
    this.#contradiction = {
      calls,
      argumentNumbers,
      proof: 'results',
      results: [previous.result, current.result],
    };
  }

  getEvidence(stats: CacheStats): KeyTooNarrowEvidence | InputCollisionEvidence | undefined {
    const collision = this.#collision;
    if (collision === undefined) return this.#inputs.getEvidence(stats);
    const isConfirmed =
      !collision.proof && `${this.#contradiction?.argumentNumbers}` === `${collision.argumentNumbers}`;
    const best = (isConfirmed && this.#contradiction) || collision;
    return {
      type: 'key-too-narrow',
      collisionCount: this.#collisionCount,
      ...best,
      isForEarlierInput: stats.isRecursive && best.isForEarlierInput === true,
      suspected: best.proof === undefined,
    };
  }

  /**
   * Outside a recursion, a key such as `user.id` deliberately identifies a large or stateful object. A table that
   * receives instances stores one value for each, and uses its other arguments only to create that value.
   */
  #isKeyedById(parts: KeyPart[], differingParts: KeyPart[]): boolean {
    const isEntity = (part: KeyPart): boolean =>
      isObject(part) && (containsInstance(part) || part.label.includes('…'));
    return (
      differingParts.every(isEntity) ||
      (getCacheOrigin(this.#metadata) === 'table' && parts.some(containsInstance))
    );
  }

  #excludeGuards(argumentNumbers: number[]): number[] {
    return argumentNumbers.filter((number) => !this.#metadata.guards?.includes(number - 1));
  }
}

function isObject(part: KeyPart): boolean {
  return /[[{(<]/.test(stripStrings(part));
}

/** Keys deliberately omit a callback, a logger or a new copy of the same data, so those do not count. */
function differsInContent(a: KeyPart | undefined, b: KeyPart | undefined): boolean {
  if (!a || !b) return (a ?? b)?.label !== 'undefined' && !stripStrings((a ?? b) as KeyPart).includes('ƒ');
  if (stripStrings(a).includes('ƒ') || a.label.startsWith('class ')) return false;
  if (!isObject(a)) return a.label !== b.label || a.tag !== b.tag;
  const [digestA, digestB] = [a, b].map(({ tag }) => tag?.split('~')[1]);
  return digestA && digestB ? digestA !== digestB : a.label !== b.label;
}

function findDifferingArguments(a: KeyPart[], b: KeyPart[]): number[] {
  return (a.length > b.length ? a : b).flatMap((_, index) =>
    differsInContent(a[index], b[index]) ? [index + 1] : [],
  );
}

/** Finds proof that `key` was meant to include these arguments, but cannot distinguish them. */
function findProof(key: KeyId, [computedParts, hitParts]: KeyPart[][]): Collision['proof'] {
  const identity = String(getKeyIdentity(key));
  if (identity.includes('[object ') && hitParts.some(isObject)) return 'object-text';
  return findJoinFault(key, computedParts, hitParts);
}

/** A key such as `text.toLowerCase()`, or the sorted arguments of a symmetric function, merges calls deliberately. */
function isNormalized(a: KeyPart[], b: KeyPart[]): boolean {
  if (a.length === 1 && b.length === 1) return !isObject(a[0]);
  const [sortedA, sortedB] = [a, b].map((parts) => `${parts.map(({ label, tag }) => label + tag).sort()}`);
  return sortedA === sortedB;
}

function getAdvice({ calls, proof, isForEarlierInput }: Collision, meta: CacheDescriptor): Advice {
  if (isForEarlierInput)
    return {
      fix: 'The cache outlives the input that it was filled for. Use a new cache for each input, or put every argument that the result depends on into the key.',
    };
  if (proof === 'object-text')
    return {
      fix: 'Use a Map, which accepts an object as a key, or build the key from the fields of the object.',
    };
  const fix =
    proof === 'joined' || proof === 'separator'
      ? 'Build the key so that its parts cannot run together'
      : 'Put every argument that the result depends on into the key';
  const origin = getCacheOrigin(meta);
  if (origin === 'lru-lens')
    return {
      fix: `${fix}. With no key function, all the arguments are the key:`,
      code: formatOptionsCode(meta, "key: 'identity'"),
    };

  const isLodash = /lodash/.test(meta.library ?? '');
  const libraryHint =
    proof === 'joined' || proof === 'separator'
      ? `Give ${meta.library} this key function`
      : isLodash
        ? 'lodash uses only the first, unless it is given a resolver'
        : `Give ${meta.library} a key function that does`;
  const sentence = origin === 'table' ? fix : `${fix}. ${libraryHint}`;
  const parts = getKeyParts(calls[1].args);
  // JSON omits or conflates other values.
  const types = parts.map(({ label }) => getPreviewType(label));
  const isSerializable = types.every(
    (type) => type === 'string' || type === 'number' || type === 'boolean' || type === 'nullish',
  );
  const hasStrings = types.includes('string');
  const canJoin = parts.every(({ tag, label }) => tag === undefined && !label.includes(','));
  if (parts.length > 8 || !(hasStrings ? isSerializable : canJoin)) return { fix: `${sentence}.` };
  const names = parts.map((_, index) => meta.parameters?.[index] || 'abcdefgh'[index]);
  // A string can contain any separator.
  const template = hasStrings
    ? `JSON.stringify([${names.join(', ')}])`
    : `\`${names.map((name) => `\${${name}}`).join(',')}\``;
  if (origin === 'table') return { fix: `${sentence}:`, code: `const key = ${template};` };
  const resolver = `(${names.join(', ')}) => ${template}`;
  return { fix: `${sentence}:`, code: isLodash ? `memoize(fn, ${resolver})` : resolver };
}

export const keyTooNarrow: FindingDefinition<KeyTooNarrowEvidence | InputCollisionEvidence> = {
  kind: 'key-too-narrow',
  scope: 'cache',
  createDetector: (meta) => new NarrowKeyDetector(meta),
  listCalls: (evidence) => ('calls' in evidence ? evidence.calls : []),
  findFaultSite(evidence, calls, cacheId) {
    if ('notices' in evidence) return pauseAtNotice('hit')(evidence, calls, cacheId);
    const call = evidence.calls[1];
    return {
      call,
      breakpoint: { on: evidence.proof === 'results' ? 'miss' : 'hit', key: call.key, args: call.args },
    };
  },
  describe(evidence, meta, formatCall) {
    if ('notices' in evidence) return describeInputCollision(evidence);
    const { calls, argumentNumbers, proof, results, collisionCount } = evidence;
    const [first, second] = calls.map(formatCall);
    const subject = formatArgumentNames(argumentNumbers, meta.parameters);
    const result = results[0] === undefined ? 'the result' : `${results[0]}, the result`;
    const collision =
      proof === 'results'
        ? `${first} returned ${results[0]} and ${second} returned ${results[1]}, under one key.`
        : `${second} returned ${result} of ${first}.`;
    const cause = {
      ...JOIN_FAULT_CAUSES,
      'object-text': 'As a property key, every object becomes "[object Object]".',
      results: '',
      none: evidence.verification
        ? ''
        : `That is a bug unless the result does not depend on ${argumentNumbers.length === 1 ? 'it' : 'them'}.`,
    }[proof ?? 'none'];
    return {
      title: `Key collision: the key ${proof && proof !== 'results' ? 'does not distinguish' : 'omits'} ${subject}`,
      evidence: `${collision} They differ in ${subject}.${cause && ` ${cause}`} ${formatPlural(collisionCount, 'hit')} returned another call's result.`,
      ...getAdvice(evidence, meta),
    };
  },
};
