import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import type { HasTime } from '../../model/scheduler/time-slice.js';
import { type EntryQuery, isDefaultQuery, runQuery } from './entry-query.js';
import { type EntryRows, QueryResultRows, RecencyRows } from './entry-rows.js';

/** A larger live cache is sorted and filtered at most every REFRESH_MS, not on every frame. */
const SMALL_CACHE_SIZE = 2000;
const REFRESH_MS = 400;

export interface TableInput {
  cache: CacheDescriptor;
  /** A new object whenever the state has changed. */
  order: RecencyRows;
  /** Whether the state is still being mutated. */
  live: boolean;
  query: EntryQuery;
  /** Freezes the rows while an editor is open. */
  frozen: boolean;
}

/**
 * Computes the table's rows. A filter or a sort runs on a copy of the state, one time slice per frame, so the
 * rows may lag behind a large, busy cache but always come from one consistent snapshot.
 */
export class TableModel {
  /** Whether another call of `getRows` will return newer rows. */
  hasWorkLeft = false;
  /** Whether the rows are only a prefix of the result, possibly empty. */
  partial = false;
  #rows: EntryRows | undefined;
  #queryId = '';
  #source: RecencyRows | undefined;
  #copy: { source: RecencyRows; state: CacheState } | undefined;
  #job: ReturnType<typeof runQuery> | undefined;
  #finishedAt = 0;

  getRows({ cache, order, live, query, frozen }: TableInput, hasTime: HasTime, now: number): EntryRows {
    this.hasWorkLeft = false;
    const queryId = JSON.stringify([query.text, query.isPattern, query.sort, query.estimate?.time]);
    if (frozen && this.#rows && queryId === this.#queryId) return this.#freezeRows(order);
    const isNewQuery = queryId !== this.#queryId || order.state !== this.#source?.state;
    this.#queryId = queryId;
    if (isDefaultQuery(query)) {
      this.#job = this.#copy = undefined;
      this.partial = false;
      this.#rows = this.#source = order;
      return frozen ? this.#freezeRows(order) : order;
    }

    const mayRefresh =
      !this.#job && (order.count <= SMALL_CACHE_SIZE || now - this.#finishedAt >= REFRESH_MS);
    if (isNewQuery || (order !== this.#source && mayRefresh)) {
      if (this.#copy?.source !== order)
        this.#copy = { source: order, state: live ? order.state.clone() : order.state };
      this.#source = order;
      this.#job = runQuery(cache, this.#copy.state, query);
      if (isNewQuery) {
        this.partial = true;
        this.#rows = new QueryResultRows(this.#copy.state, new Int32Array(), new Int32Array());
      }
    }
    this.#advanceJob(hasTime, now);
    this.hasWorkLeft = this.#job !== undefined || order !== this.#source;
    return this.#rows as EntryRows;
  }

  /** Query results already refer to a copy of the state, so only the default rows are cloned. */
  #freezeRows(order: RecencyRows): EntryRows {
    if (this.#rows === this.#source) this.#rows = new RecencyRows(order.state.clone());
    return this.#rows as EntryRows;
  }

  #advanceJob(hasTime: HasTime, now: number): void {
    while (this.#job) {
      const { done, value } = this.#job.next();
      if (value && (done || this.partial)) this.#rows = value;
      if (done) {
        this.#job = undefined;
        this.partial = false;
        this.#finishedAt = now;
      } else if (!hasTime()) return;
    }
  }
}
