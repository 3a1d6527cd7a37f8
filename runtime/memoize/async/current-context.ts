import { type AsyncContext, asyncContexts } from '../../cache/async-context.js';
import { callStack, type ProbeFields } from '../../cache/probe.js';
import { CALL, endsCall, FOLLOWED } from '../../protocol/event-codes.js';

/** The call that the running code belongs to: the innermost on the stack, or else the one that was resumed. */
export function getCurrentContext(): AsyncContext | undefined {
  const { depth } = callStack;
  if (depth === 0) return asyncContexts.resumed;
  while (asyncContexts.open && asyncContexts.open.depth > depth)
    asyncContexts.open = asyncContexts.open.outer;
  if (asyncContexts.open?.depth !== depth)
    asyncContexts.open = { call: ++asyncContexts.count, depth, outer: asyncContexts.open, flags: 0 };
  return asyncContexts.open;
}

/** Returns the current context, and marks it as one whose asynchronous continuations are tracked. */
export function followCurrentContext(): AsyncContext | undefined {
  const context = getCurrentContext();
  if (context) context.flags = FOLLOWED;
  return context;
}

/** Runs a continuation of `context`. */
export function runInContext<Result>(context: AsyncContext | undefined, run: () => Result): Result {
  const outer = asyncContexts.resumed;
  asyncContexts.resumed = context;
  try {
    return run();
  } finally {
    asyncContexts.resumed = outer;
  }
}

/** Adds `parent` to `fields` for an outermost call that begins in a resumed context. */
export function addParentField(
  code: number,
  depth: number,
  fields: ProbeFields | undefined,
): ProbeFields | undefined {
  const isOutermost = (code & CALL) !== 0 && depth === 0 && !endsCall(code);
  return isOutermost && asyncContexts.resumed ? { ...fields, parent: asyncContexts.resumed.call } : fields;
}
