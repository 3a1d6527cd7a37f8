import { preserveRegExpStatics } from '../protocol/regexp-statics.js';
import { digestText } from '../protocol/text-digest.js';

export type MaybePromise<T> = T | Promise<T>;

/** A record id, with the text of the record or the error from reading it. */
export type RecordText = [id: string, text: unknown];

/**
 * The records of one function in a store, by id. Each write or removal is atomic and affects one record, so
 * concurrent tabs or processes need no lock. Operations take effect in order, and each may throw or reject.
 */
export interface RecordStorage {
  load(): MaybePromise<RecordText[]>;
  /** If the record does not exist, it throws or returns a value that is not a string. */
  read(id: string): MaybePromise<unknown>;
  count(): MaybePromise<number>;
  write(id: string, text: string): MaybePromise<void>;
  /** Succeeds if the record does not exist. */
  remove(id: string): MaybePromise<void>;
  /** Makes the completed writes and removals durable against an operating system crash. */
  sync?(): Promise<void>;
}

/** Returns a directory name that is valid and unique on any file system, including a case-insensitive one. */
export function getStorageName(name: string): string {
  const prefix = preserveRegExpStatics(() => name.replace(/\W/g, '_').slice(0, 32));
  return `${prefix}-${digestText(name).slice(0, 16)}`;
}

/** A write failed because another program has the record open. The existing record is intact. */
export class RecordInUseError extends Error {}
