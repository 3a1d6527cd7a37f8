import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { storesPromise } from '../../calls/async-call-tracker.js';

/** A call that a finding refers to. `args` are all its arguments, in the format of a key id. */
export interface CallRecord {
  cache: number;
  key: KeyId;
  args: KeyId;
  /** The index of the event that started it. */
  event: number;
}

/** A call in progress. Unlike the call tree, the detectors keep no history of calls. */
export interface Call {
  readonly cache: number;
  readonly depth: number;
  /** False in a recursion with no cache. */
  readonly isMemoized: boolean;
  /** The enclosing memoized call. */
  readonly caller: Call | undefined;
  /** The number of the async call that made it, or its outermost caller, after an await. */
  readonly asyncParent: number | undefined;
  /** The index of the event that started it. */
  readonly event: number;
  key: KeyId;
  /** All its arguments. They equal `key` unless the event has the field `args`. */
  args: KeyId;
  isMiss: boolean;
  /** The code of the PUT that stored its key, or 0. */
  putCode: number;
  subCallCount: number;
  /** The event field `call`, which identifies an async call. */
  number: number | undefined;
}

/** Copies the fields that a finding needs, so that it does not retain the call's callers. */
export function toCallRecord({ cache, key, args, event }: CallRecord): CallRecord {
  return { cache, key, args, event };
}

/** Whether the event belongs to a call on the stack. A FINISH comes after its call has returned. */
export function isCallEvent({ code, key }: CacheEvent): boolean {
  return (code & Code.CALL) !== 0 && key !== undefined && (code & Code.KIND_BITS) !== Code.FINISH;
}

/** The running calls of one source, outermost first. */
export class CallStack {
  readonly calls: Call[] = [];

  /** Whether the event's depth implies that calls ended without an event, as they do in a stack overflow. */
  skipsCallEnds({ code, depth }: CacheEvent): boolean {
    const continues = Code.endsCall(code) || (code & Code.ENTERED) !== 0;
    return (this.calls.at(-1)?.depth ?? -1) >= (continues ? depth + 1 : depth);
  }

  /** Processes an ENTER, a HIT or a MISS. A hit is not pushed, since it has no end event. */
  startCall(event: CacheEvent, index: number, isMemoized: boolean): Call {
    const { code, cache, depth, fields } = event;
    const key = event.key as KeyId;
    let call = code & Code.ENTERED ? this.#popCall(event) : undefined;
    if (call === undefined) {
      this.#unwind(depth);
      const enclosing = this.calls.at(-1);
      const caller = enclosing?.isMemoized ? enclosing : enclosing?.caller;
      const asyncParent = fields?.parent ?? enclosing?.asyncParent;
      if (caller && isMemoized) caller.subCallCount++;
      call = {
        cache,
        depth,
        isMemoized,
        caller,
        asyncParent,
        event: index,
        key,
        args: key,
        isMiss: false,
        putCode: 0,
        subCallCount: 0,
        number: undefined,
      };
    }
    call.key = key;
    call.args = fields?.args ?? key;
    call.number ??= fields?.call;
    call.isMiss = (code & Code.KIND_BITS) === Code.MISS;
    if ((code & Code.KIND_BITS) !== Code.HIT) this.calls.push(call);
    return call;
  }

  /** Processes a PUT. Returns the innermost call if the PUT stores its result. */
  recordPut({ code, cache, key, value }: CacheEvent): Call | undefined {
    const call = this.calls.at(-1);
    if (
      call?.cache !== cache ||
      (call.key !== key && getKeyIdentity(call.key) !== getKeyIdentity(key as KeyId))
    )
      return undefined;
    call.putCode = storesPromise(code, value) ? code | Code.PENDING : code;
    return call;
  }

  /** Processes a RETURN or a THROW. Returns undefined if the call's start is unknown. */
  endCall(event: CacheEvent): Call | undefined {
    const call = this.#popCall(event);
    if (call) call.number ??= event.fields?.call;
    return call;
  }

  clear(): void {
    this.calls.length = 0;
  }

  #popCall({ depth, cache }: CacheEvent): Call | undefined {
    this.#unwind(depth + 1);
    const call = this.calls.at(-1)?.depth === depth ? this.calls.pop() : undefined;
    return call?.cache === cache ? call : undefined;
  }

  #unwind(depth: number): void {
    while ((this.calls.at(-1)?.depth ?? -1) >= depth) this.calls.pop();
  }
}
