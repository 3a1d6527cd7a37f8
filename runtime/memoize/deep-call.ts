import { CallKey } from '../cache/call-key.js';
import { isObject } from '../cache/is-object.js';
import type { AnyFunction, FunctionCache } from './function-cache.js';
import { serializeKey } from './keys.js';

/** A recursion with no base case gets an error here, and not when memory runs out. */
const MAX_DEPTH = 5_000_000;
/** Cycles are not detected up to this depth, since a call may legitimately repeat itself, as behind a guard flag. */
const MAX_UNCHECKED_DEPTH = 256;
const MAX_COMPARISON_DEPTH = 4;
const MAX_LISTED_CALLS = 8;

/** One call of a stack-safe function. It represents a frame, and afterwards its outcome in its caller's log. */
export interface DeepCall {
  readonly cache: FunctionCache;
  readonly run: AnyFunction;
  readonly self: unknown;
  readonly args: unknown[];
  readonly key: unknown;
  readonly caller: DeepCall | undefined;
  /** 1 for an outermost call. */
  readonly level: number;
  /** Its nearest caller whose level is a power of two. A cycle eventually repeats one, as in Brent's algorithm. */
  readonly checkpoint: DeepCall | undefined;
  /** Its depth in the events. */
  readonly depth: number;
  /** How many such calls are on the real stack, up to this one. */
  stackDepth: number;
  /** The calls that it has made, and how many of them its current run has replayed. */
  log: DeepCall[] | undefined;
  logIndex: number;
  threw: boolean;
  value: unknown;
}

/** A rerun creates its objects again, so they are compared by content. */
function isEqualToDepth(a: unknown, b: unknown, depth: number): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  const [firstItems, secondItems] = [a, b].map((object) =>
    object instanceof Map || object instanceof Set ? [...object] : Object.values(object),
  );
  return (
    depth === 0 ||
    (firstItems.length === secondItems.length &&
      firstItems.every((item, index) => isEqualToDepth(item, secondItems[index], depth - 1)))
  );
}

function hasArgs(
  { args }: DeepCall,
  others: unknown[],
  isSame: (a: unknown, b: unknown) => boolean,
): boolean {
  return args.length === others.length && args.every((arg, index) => isSame(arg, others[index]));
}

const hasEqualContent = (a: unknown, b: unknown): boolean => isEqualToDepth(a, b, MAX_COMPARISON_DEPTH);

/**
 * The call that an earlier run of `caller` made at this point, if there is one. That is the next in the log,
 * unless another cache between the two now has a hit for what it computed before.
 */
export function findLoggedCall(
  caller: DeepCall,
  cache: FunctionCache,
  args: unknown[],
): DeepCall | undefined {
  const { log } = caller;
  for (let index = caller.logIndex; log && index < log.length; index++) {
    if (log[index].cache !== cache || !hasArgs(log[index], args, hasEqualContent)) continue;
    caller.logIndex = index + 1;
    return log[index];
  }
  return undefined;
}

function isRepeat(call: DeepCall, { cache, key, args }: DeepCall): boolean {
  if (call.cache !== cache) return false;
  if (cache.metadata.keyMode !== 'structural' || !CallKey.is(key)) return hasArgs(call, args, Object.is);
  return CallKey.is(call.key) && call.key.hash === key.hash && serializeKey(call.key) === serializeKey(key);
}

function formatCall({ cache, args }: DeepCall): string {
  const formatArgument = (arg: unknown): string =>
    isObject(arg) ? '…' : typeof arg === 'string' ? JSON.stringify(arg.slice(0, 40)) : String(arg);
  return `${cache.metadata.name}(${args.map(formatArgument).join(', ')})`;
}

/** Returns the error for a call that cannot terminate. Takes O(1) if there is no error. */
export function detectInfiniteRecursion(call: DeepCall): RangeError | undefined {
  const { level, checkpoint } = call;
  const createError = (reason: string): RangeError =>
    new RangeError(`Infinite recursion: ${reason}. Is a base case missing?`);
  if (level > MAX_DEPTH) return createError(`${formatCall(call)} is over ${MAX_DEPTH} calls deep`);
  if (level <= MAX_UNCHECKED_DEPTH || !checkpoint || !isRepeat(call, checkpoint)) return undefined;
  const stack: DeepCall[] = [];
  for (let frame: DeepCall | undefined = call; frame; frame = frame.caller) stack.push(frame);
  stack.reverse();
  // The message lists the cycle from the call through which the program entered it.
  const length = level - checkpoint.level;
  const cycleStart = stack.findIndex((frame, index) => isRepeat(frame, stack[index + length]));
  const cycle = stack.slice(cycleStart, cycleStart + Math.min(length, MAX_LISTED_CALLS)).map(formatCall);
  return createError([...cycle, ...(length > MAX_LISTED_CALLS ? ['…'] : []), cycle[0]].join(' → '));
}
