import { preserveRegExpStatics } from '../protocol/regexp-statics.js';

/** Why a value left its cache. */
export type RemovalReason = 'eviction' | 'expiry' | 'delete' | 'clear' | 'replacement';

/** The options that `LruCache` and `memoize` check alike. */
export interface Limits {
  maxSize?: number | undefined;
  maxWeight?: number | undefined;
  weigh?: unknown;
  onRemove?: unknown;
}

/** Each option, with substrings of the names that other libraries give it. The first match counts. */
const OPTION_SYNONYMS: [option: string, substrings: string[]][] = [
  ['ttl', ['maxage', 'ttl', 'expir', 'timeout']],
  ['onRemove', ['dispose', 'evict', 'remov']],
  ['maxWeight', ['maxcalc', 'maxweig', 'maxbyte']],
  ['weigh', ['calc', 'weig']],
  ['maxSize', ['max', 'size', 'cap', 'limit']],
  ['key', ['key', 'resolv', 'izer']],
];

/** Throws the error for an option that has the wrong type or is out of range. */
export function throwInvalidOption(option: string, expected: string, actual: unknown): never {
  const type = typeof actual;
  let formatted = `a value of type ${type}`;
  if (type === 'string') formatted = `"${actual}"`;
  else if (type === 'number' || actual == null) formatted = `${actual}`;
  throw new (type === 'number' ? RangeError : TypeError)(`${option} must be ${expected}; got ${formatted}`);
}

/** Throws for a name that is not in `validNames`, and suggests the option that was probably meant. */
export function checkOptionNames(options: object, validNames: string[], hint = ''): void {
  if (typeof options !== 'object' || options === null) throwInvalidOption('options', 'an object', options);
  for (const name of Object.keys(options)) {
    if (validNames.includes(name)) continue;
    const lowerCaseName = name.toLowerCase().replaceAll('_', '');
    const match = OPTION_SYNONYMS.find(
      ([option, substrings]) =>
        validNames.includes(option) && substrings.some((substring) => lowerCaseName.includes(substring)),
    );
    const advice = match ? `use ${match[0]}` : `the options are ${validNames.join(', ')}`;
    throw new TypeError(`${name} is not an option; ${advice}${hint}`);
  }
}

/** Returns the maxSize. A cache that is bounded by weight has no other bound unless it is given one. */
export function checkLimits({
  maxWeight,
  maxSize = maxWeight === undefined ? 128 : Infinity,
  weigh,
  onRemove,
}: Limits): number {
  if (maxWeight !== undefined) {
    checkAmount('maxWeight', maxWeight);
    if (!weigh) throwInvalidOption('With maxWeight, weigh', 'a function', weigh);
  }
  checkCallback('weigh', weigh);
  checkCallback('onRemove', onRemove);
  return checkMaxSize(maxSize);
}

export function checkCallback(option: string, callback: unknown): void {
  if (callback !== undefined && typeof callback !== 'function')
    throwInvalidOption(option, 'a function', callback);
}

export function checkAmount(option: string, amount: number): number {
  return typeof amount === 'number' && amount >= 0
    ? amount
    : throwInvalidOption(option, 'a number ≥ 0', amount);
}

export function checkMaxSize(maxSize: number): number {
  if (maxSize === Infinity || (Number.isInteger(maxSize) && maxSize >= 0)) return maxSize;
  return throwInvalidOption('maxSize', 'an integer ≥ 0 or Infinity', maxSize);
}

/** Returns undefined for entries that never expire. */
export function checkTtl(ttl: number | undefined): number | undefined {
  if (ttl === undefined || ttl === Infinity) return undefined;
  return typeof ttl === 'number' && ttl > 0
    ? ttl
    : throwInvalidOption('ttl', 'a number of milliseconds > 0', ttl);
}

export function checkName(name: string): string {
  return typeof name === 'string' ? name : throwInvalidOption('name', 'a string', name);
}

/** `file:line` of the code that called `entry`, as the name of a cache that has no other. */
export function getCreationSite(entry: object): string {
  const error = new Error();
  // A source map hook formats the stack with regular expressions too.
  const match = preserveRegExpStatics(() => {
    (Error as { captureStackTrace?(on: object, above: object): void }).captureStackTrace?.(error, entry);
    return /([^/\\\s(?]+)(?:\?\S*?)?(:\d+):\d+/.exec(error.stack ?? '');
  });
  return match ? match[1] + match[2] : 'anonymous';
}
