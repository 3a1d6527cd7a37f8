import { KeyNumbers } from '../../../analysis/sizing/key-numbers.js';

/** Converts the time argument of a command, or of an option of SET or GETEX, to epoch seconds. */
const DEADLINES: Record<string, (amount: number, now: number) => number> = {
  EX: (seconds, now) => now + seconds,
  PX: (milliseconds, now) => now + milliseconds / 1000,
  EXAT: (seconds) => seconds,
  PXAT: (milliseconds) => milliseconds / 1000,
};
const TIME_UNITS = new Map(
  Object.entries({
    SETEX: 'EX',
    PSETEX: 'PX',
    EXPIRE: 'EX',
    PEXPIRE: 'PX',
    EXPIREAT: 'EXAT',
    PEXPIREAT: 'PXAT',
  }),
);
const TTL_REMOVERS = new Set(['PERSIST', 'DEL', 'UNLINK', 'GETDEL', 'GETSET', 'MSET']);

/** Maps keys to epoch seconds, or to Infinity if they have no TTL. It is faster than a Map with string keys. */
class DeadlineTable {
  readonly #numbers = new KeyNumbers<string>();
  readonly #deadlines: number[] = [];

  get(key: string): number {
    const number = this.#numbers.findNumber(key);
    return number < 0 ? Infinity : this.#deadlines[number];
  }

  set(key: string, deadline: number): void {
    this.#deadlines[this.#numbers.getNumber(key)] = deadline;
  }
}

/** Tracks the TTLs that Redis commands set. MONITOR does not print expirations. */
export class RedisExpiries {
  /** By database. */
  readonly #tables = new Map<string, DeadlineTable>();

  /** Returns whether `key` has expired by `now`, and removes its TTL if so. */
  takeExpired(database: string, key: string, now: string): boolean {
    const deadline = this.#tables.get(database)?.get(key) ?? Infinity;
    if (deadline === Infinity || deadline > Number(now)) return false;
    this.#getTable(database).set(key, Infinity);
    return true;
  }

  /** @param args All arguments of `command`, starting with its first key. */
  apply(database: string, key: string, now: string, command: string, args: string[]): void {
    if (command === 'GET') return;
    const current = this.#tables.get(database)?.get(key) ?? Infinity;
    let deadline = current;
    const unit = TIME_UNITS.get(command);
    if (unit !== undefined) {
      deadline = DEADLINES[unit](Number(args[1]), Number(now));
      if (command.includes('EXPIRE') && !meetsCondition(args[2]?.toUpperCase(), current, deadline)) return;
    } else if (command === 'SET' || command === 'GETEX') {
      const options = args.slice(command === 'SET' ? 2 : 1).map((option) => option.toUpperCase());
      if (options.includes('KEEPTTL') || (options.includes('NX') && current < Infinity)) return;
      const index = options.findIndex((option) => Object.hasOwn(DEADLINES, option));
      if (index >= 0) deadline = DEADLINES[options[index]](Number(options[index + 1]), Number(now));
      else if (command === 'SET' || options.includes('PERSIST')) deadline = Infinity;
    } else if (TTL_REMOVERS.has(command)) deadline = Infinity;
    else if (command === 'FLUSHDB') this.#tables.delete(database);
    else if (command === 'FLUSHALL') this.#tables.clear();
    if (deadline !== current && !Number.isNaN(deadline)) this.#getTable(database).set(key, deadline);
  }

  /** A renamed key keeps its TTL. */
  rename(database: string, key: string, newKey: string): void {
    const table = this.#getTable(database);
    const deadline = table.get(key);
    table.set(key, Infinity);
    table.set(newKey, deadline);
  }

  #getTable(database: string): DeadlineTable {
    return this.#tables.getOrInsertComputed(database, () => new DeadlineTable());
  }
}

/** The optional last argument of EXPIRE. A key with no TTL has the deadline Infinity. */
function meetsCondition(condition: string | undefined, current: number, deadline: number): boolean {
  if (condition === 'NX') return current === Infinity;
  if (condition === 'XX') return current < Infinity;
  if (condition === 'GT') return deadline > current;
  return condition !== 'LT' || deadline < current;
}
