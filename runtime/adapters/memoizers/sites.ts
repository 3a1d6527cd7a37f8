import { isObject } from '../../cache/is-object.js';
import type { RegisteredCache } from '../../cache/probe.js';
import { displayNames, namingHook } from '../../cache/registry.js';
import { type CallSite, isFunction, type Site } from './memoizer.js';

interface OpenSite {
  site: CallSite;
  args: unknown[];
  /** The call is, or may be, of one of lru-lens's own functions, which the site then belongs to. */
  isOwn: boolean;
  /** A cache has been created during the call. */
  hasCache?: boolean;
}

/** The calls, outermost first, that the build plugin has marked and that are running. */
const openSites: OpenSite[] = [];
/** By the function of a decorated member, whose caches are made long after its decorator has run. */
const memberSites = new WeakMap<object, Site>();
/**
 * By function, the call that was given it and created no cache, since a helper may memoize it at its first use.
 * It is null for a function that several such calls were given.
 */
const deferredSites = new WeakMap<object, Site | null>();

let isCleanupScheduled = false;

function pushSite(entry: OpenSite): unknown[] {
  namingHook.apply = nameOwnCache;
  openSites.push(entry);
  // A call that throws never closes its site. DevTools captures a stack for each `then`, so there is one at a time.
  if (!isCleanupScheduled) void Promise.resolve().then(closeAllSites);
  isCleanupScheduled = true;
  return entry.args;
}

function closeAllSites(): void {
  openSites.length = 0;
  isCleanupScheduled = false;
}

/**
 * The transform rewrites `f(a, b)` as `exitSite(f(...enterSite(site, a, b)))`. No frame comes between the caller and
 * `f`, which may read the stack for its default name.
 */
export function enterSite(site: CallSite, ...args: unknown[]): unknown[] {
  return pushSite({ site, args, isOwn: false });
}

/** As `enterSite`, for what lru-lens exports. */
export function enterOwnSite(site: CallSite, ...args: unknown[]): unknown[] {
  return pushSite({ site, args, isOwn: true });
}

export function exitSite<Result>(result: Result): Result {
  const index = openSites.length - 1;
  if (index >= 0 && !openSites[index].hasCache && isFunction(result)) deferSite(index);
  openSites.pop();
  return result;
}

function deferSite(index: number): void {
  const { args } = openSites[index];
  // A memoizer takes its function first, and a selector last.
  for (const fn of [args[0], args.findLast(isFunction)]) {
    if (!isFunction(fn) || openSites.findIndex((open) => open.args.includes(fn)) < index) continue;
    const [known, site] = [deferredSites.get(fn), resolveHolder(index, fn)];
    const isShared =
      known !== undefined && (known?.name !== site.name || known?.place?.file !== site.place?.file);
    deferredSites.set(fn, isShared ? null : site);
  }
}

/** Returns the open site at `index`, with the name and location of the variable that helpers return its result to. */
function resolveHolder(index: number, subject: unknown): Site {
  let holder = openSites[index].site;
  for (const { site: outer } of openSites.slice(0, index).reverse()) {
    if (outer.name === undefined || outer.callee === undefined || outer.callee !== holder.returnedBy) break;
    holder = outer;
  }
  const { site, args } = openSites[index];
  const { name, place, dependency } = holder;
  const parameters = site.parameters ?? site.parameterLists?.[args.indexOf(subject)] ?? undefined;
  return { name, place, dependency, parameters };
}

/** The outermost site that was given `subject`: a helper that passes a function on has no name for it. */
export function findSite(subject: unknown): Site | undefined {
  for (const open of openSites) open.hasCache = true;
  const index = openSites.findIndex(({ args }) => args.includes(subject));
  const site = index < 0 ? undefined : resolveHolder(index, subject);
  // A site that knows the function's parameters is where that function was written.
  const deferredSite = site?.parameters ? undefined : deferredSites.get(subject as object);
  return memberSites.get(subject as object) ?? deferredSite ?? site;
}

/** The same decorator, which also notes the site of its member. */
export function withMemberSite(decorator: (...args: unknown[]) => unknown, site: Site): unknown {
  namingHook.apply = nameOwnCache;
  return (...args: unknown[]): unknown => {
    const descriptor = args[2] as PropertyDescriptor | undefined;
    const member: unknown = isObject(args[1]) ? args[0] : (descriptor?.get ?? descriptor?.value);
    if (isObject(member)) memberSites.set(member, site);
    return decorator(...args);
  };
}

/** Gives `bound` the site of `member`. A library's decorator may memoize a bound copy of the decorated member. */
export function inheritSite(bound: object, member: object): object {
  const site = memberSites.get(member);
  if (site) memberSites.set(bound, site);
  return bound;
}

function hasNameOption(arg: unknown): boolean {
  return typeof arg === 'object' && arg !== null && (arg as { name?: unknown }).name !== undefined;
}

function nameOwnCache(cache: RegisteredCache): void {
  const { metadata, fn } = cache as RegisteredCache & { fn?: object };
  const last = openSites.at(-1);
  if (metadata.place) return;
  const site =
    fn && metadata.perInstance
      ? memberSites.get(fn)
      : (fn && findSite(fn)) || (last?.isOwn && resolveHolder(openSites.length - 1, fn));
  if (!site) return;
  const { name, ...rest } = site;
  Object.assign(metadata, rest);
  // Its own name stays, for its store and for `cacheParameters`.
  if (name !== undefined && !last?.args.some(hasNameOption)) displayNames.set(metadata, name);
}
