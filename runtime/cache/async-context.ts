import { CALL, FINISH, PENDING } from '../protocol/event-codes.js';
import type { Probe, ProbeFields } from './probe.js';

/** The context of a call whose work may continue after it has left the stack. Other calls allocate none. */
export interface AsyncContext {
  /** The `call` field of its events. */
  readonly call: number;
  /** `callStack.depth` inside it. */
  readonly depth: number;
  /** The enclosing context on the stack. */
  outer?: AsyncContext | undefined;
  /** FOLLOWED, or 0. */
  flags: number;
}

export const asyncContexts: {
  count: number;
  /** The innermost context on the stack. */
  open?: AsyncContext | undefined;
  /** The context whose code has resumed after an await. */
  resumed?: AsyncContext | undefined;
} = { count: 0 };

/**
 * Reports a RETURN or a THROW. With PENDING it returns the fields that the call's FINISH must carry.
 *
 * @param depth The depth of the call that ends.
 */
export function reportEnd(
  probe: Probe | undefined,
  code: number,
  key: unknown,
  value: unknown,
  depth: number,
  fields?: ProbeFields,
): ProbeFields | undefined {
  let context: AsyncContext | undefined;
  // A deeper context remains if a stack overflow kept its call from reporting its end.
  for (
    ;
    asyncContexts.open && asyncContexts.open.depth > depth;
    asyncContexts.open = asyncContexts.open.outer
  ) {
    if (asyncContexts.open.depth === depth + 1) context = asyncContexts.open;
  }
  const callField = context || code & PENDING ? { call: context?.call ?? ++asyncContexts.count } : undefined;
  probe?.record(
    code | CALL | (context?.flags ?? 0),
    key,
    value,
    depth,
    callField ? { ...fields, ...callField } : fields,
  );
  return code & PENDING ? callField : undefined;
}

/** It never throws: the application would see that as a rejection. */
export function reportFinish(
  probe: Probe | undefined,
  flags: number,
  key: unknown,
  value: unknown,
  fields: ProbeFields,
): void {
  try {
    probe?.record(FINISH | flags, key, value, 0, fields);
  } catch {}
}
