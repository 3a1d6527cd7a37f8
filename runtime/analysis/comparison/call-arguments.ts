import * as Code from '../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';

/** The end of a call carries only its key. This finds the arguments that its start carried. */
export class CallArguments {
  /** By source id, and then by depth. */
  readonly #open = new Map<number, ({ cache: number; args: KeyId } | undefined)[]>();
  /** By source id and `call` field. */
  readonly #pending = new Map<string, KeyId>();

  /** Takes each event in order. Returns the arguments of its call, or its key if it has no known call. */
  processEvent(
    { code, cache, key, depth, fields }: CacheEvent,
    { source }: CacheDescriptor,
  ): KeyId | undefined {
    const kind = code & Code.KIND_BITS;
    if (kind === Code.FINISH) return this.#pending.get(`${source.id} ${fields?.call}`) ?? key;
    if (!(code & Code.CALL) || key === undefined) return key;
    const open = this.#open.get(source.id) ?? [];
    this.#open.set(source.id, open);
    if (!Code.endsCall(kind)) {
      const args = fields?.args ?? key;
      open[depth] = kind === Code.HIT ? undefined : { cache, args };
      return args;
    }
    const call = open[depth];
    const args = call?.cache === cache ? call.args : key;
    open[depth] = undefined;
    if (fields?.call !== undefined) this.#pending.set(`${source.id} ${fields.call}`, args);
    return args;
  }
}
