import * as Code from '../../protocol/event-codes.js';
import type { CacheEvent, Preview } from '../../protocol/events.js';
import type { Cell, Run } from './cell.js';

/** Beyond this many pending calls the oldest is dropped, since a promise may never settle. */
const MAX_PENDING_CALLS = 100_000;

interface OpenCall {
  depth: number;
  time: number;
  run: Run;
  /** Undefined until the call makes its lookup, which a base case never does. */
  cell: Cell | undefined;
}

/** Tracks one cache's calls, and adds runs and results to its cells. */
export class RunTracker {
  #openCalls: OpenCall[] = [];
  /** Async calls that have not finished, by their `call` field. */
  readonly #pendingCalls = new Map<number, OpenCall>();
  #order = 0;

  /** @param position The position after the event. */
  processEvent(event: CacheEvent, cell: Cell | undefined, position: number): void {
    const { code, fields } = event;
    const kind = code & Code.KIND_BITS;
    if (kind === Code.ENTER || (Code.isAccess(kind) && code & Code.CALL))
      this.#beginCall(event, cell, position);
    else if (Code.endsCall(kind)) this.#endCall(event, position);
    else if (kind === Code.FINISH) this.#settleCall(event, fields?.call ?? -1, position);
    else if (cell && (kind === Code.SETTLE || (kind === Code.PUT && !(code & Code.PENDING)))) {
      const run = cell.runs.at(-1);
      const isComputed = kind === Code.SETTLE || (code & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION;
      this.#addResult(cell, event.value, isComputed ? run : undefined, position);
    }
  }

  /** Marks all open and pending calls as incomplete, because events are missing. */
  interrupt(position: number): void {
    for (const { run } of [...this.#openCalls, ...this.#pendingCalls.values()]) markIncomplete(run, position);
    this.#openCalls = [];
    this.#pendingCalls.clear();
  }

  clear(): void {
    this.#order = 0;
  }

  #beginCall({ code, depth, time, fields }: CacheEvent, cell: Cell | undefined, position: number): void {
    const kind = code & Code.KIND_BITS;
    const entered = code & Code.ENTERED ? this.#popCall(depth, position) : undefined;
    this.#unwindStack(depth, position);
    const caller =
      fields?.parent === undefined ? this.#openCalls.at(-1) : this.#pendingCalls.get(fields.parent);
    if (caller && cell && kind !== Code.ENTER) {
      caller.run.inputs.push(cell);
      caller.run.requestPositions.push(position);
    }
    if (kind === Code.HIT) return;
    const run = entered?.run ?? {
      start: position,
      end: Infinity,
      cost: Number.NaN,
      inputs: [],
      requestPositions: [],
      isComplete: true,
    };
    const call = { depth, time, run, cell: kind === Code.MISS ? cell : undefined };
    run.start = position;
    call.cell?.runs.push(run);
    this.#openCalls.push(call);
  }

  #endCall({ code, depth, amount, value, fields }: CacheEvent, position: number): void {
    const call = this.#popCall(depth, position);
    if (call === undefined) return;
    const { run, cell } = call;
    run.cost = amount;
    if (code & Code.PENDING) {
      run.isComplete &&= (code & Code.FOLLOWED) !== 0;
      if (fields?.call === undefined) run.end = position;
      else this.#addPendingCall(fields.call, call);
      return;
    }
    run.end = position;
    if (cell === undefined) this.#addInputsToCaller(run);
    else if ((code & Code.KIND_BITS) === Code.RETURN) this.#addResult(cell, value, run, position);
  }

  #settleCall({ code, value, time }: CacheEvent, id: number, position: number): void {
    const call = this.#pendingCalls.get(id);
    if (call === undefined) return;
    const isUnobserved = Code.isUnobserved(code);
    if (!isUnobserved) this.#pendingCalls.delete(id);
    call.run.end = position;
    call.run.cost = code & Code.UNTIMED ? Number.NaN : time - call.time;
    if (call.cell && !isUnobserved && !(code & Code.REJECTED))
      this.#addResult(call.cell, value, call.run, position);
  }

  /** The inputs of a call that made no lookup count as its caller's. */
  #addInputsToCaller({ inputs, requestPositions }: Run): void {
    const caller = this.#openCalls.at(-1)?.run;
    for (const [index, input] of inputs.entries()) {
      caller?.inputs.push(input);
      caller?.requestPositions.push(requestPositions[index]);
    }
  }

  /** A run's put and its return are one result, unless the value was changed between them. */
  #addResult(cell: Cell, value: Preview | undefined, run: Run | undefined, position: number): void {
    const last = cell.results.at(-1);
    const isSameRun = run !== undefined && last !== undefined && last.position > run.start;
    if (isSameRun && (last.value === value || position === run.end)) return;
    cell.results.push({
      position,
      value,
      run,
      order: isSameRun && last.run === run ? last.order : ++this.#order,
    });
  }

  #addPendingCall(id: number, call: OpenCall): void {
    this.#pendingCalls.set(id, call);
    if (this.#pendingCalls.size > MAX_PENDING_CALLS)
      this.#pendingCalls.delete(this.#pendingCalls.keys().next().value as number);
  }

  #popCall(depth: number, position: number): OpenCall | undefined {
    this.#unwindStack(depth + 1, position);
    return this.#openCalls.at(-1)?.depth === depth ? this.#openCalls.pop() : undefined;
  }

  /** Closes the calls at `depth` or deeper: an event at `depth` proves that they ended, even if unreported. */
  #unwindStack(depth: number, position: number): void {
    while ((this.#openCalls.at(-1)?.depth ?? -1) >= depth)
      markIncomplete((this.#openCalls.pop() as OpenCall).run, position);
  }
}

function markIncomplete(run: Run, position: number): void {
  run.end = position;
  run.isComplete = false;
}
