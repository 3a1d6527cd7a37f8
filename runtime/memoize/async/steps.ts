// The contract between the transform's async pass and the runtime. Both ship in one package.

/**
 * Transformed code reaches the runtime through this global, and does nothing where it is absent. A file without
 * a cache therefore gains no import, and a function's source text still runs in a worker or another page.
 */
export const STEP_GLOBAL = '__LRU_LENS_STEP__';

/** The steps that one invocation of an async function reports to its `Step` function. */
export const STEP = {
  /** It is about to suspend. */
  suspend: 0,
  /** It is about to suspend until the value settles. */
  await: 1,
  /** It is about to suspend in a `for await` over the value. */
  iterate: 2,
  /** It continues after a suspension, if there was one. */
  resume: 3,
  /** A generator continues in the context of the caller of `next`. */
  next: 4,
  /** It returns the value, and no later code can replace that completion. */
  return: 5,
  /** It exits, normally or by an exception. */
  exit: 6,
} as const;

/** The second argument of the global function. Without one, that returns a `Step` for a new invocation. */
export const HOOK = {
  /** An async function starts whose promise cannot be matched to its body. */
  untrackedFunction: 1,
  /** The value is the operand of a top-level `await`. */
  await: 2,
  /** The value is the receiver of the `then`, `catch` or `finally` call that follows. */
  saveReceiver: 3,
  /** An inline handler of the call site in the third argument returns the value. */
  handlerResult: 4,
  // Each of the following returns an `ArgumentMapper`.
  /** The value is the receiver of `then`, `catch` or `finally`. A third argument identifies the call site. */
  handlers: 5,
  /** As `handlers`, with the receiver from `saveReceiver`. */
  savedHandlers: 6,
  /** The value is a callee with the name of a timer function. */
  timer: 7,
  /** The value is the receiver of `all`, `allSettled`, `any` or `race`. */
  combinator: 8,
} as const;

/** Returns `value`, or for `STEP.iterate` an equivalent iterable. */
export type Step = (value: unknown, step: number) => unknown;

/** Receives the arguments of a call, and returns the arguments to pass. */
export type ArgumentMapper = (...args: unknown[]) => unknown[];
