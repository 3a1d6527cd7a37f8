// The few internals of React and Preact that are read, and never written. React exposes the fiber that is rendering only
// in a development build, which is also the only build with StrictMode's repeats and with Fast Refresh.

import { isObject } from '../../cache/is-object.js';
import type { Props } from './input-comparer.js';

/** The fiber of a `memo` that renders its function itself. */
export const SIMPLE_MEMO_TAG = 15;
/** The fiber of any other `memo`, whose child is the component. */
export const MEMO_TAG = 14;

export interface Fiber {
  mode: number;
  return: Fiber | null;
  alternate: Fiber | null;
  tag: number;
  /** What the element named: for a `memo` component its result, or a `lazy` of it. */
  elementType: unknown;
  type: unknown;
  ref: unknown;
  pendingProps: Props;
  memoizedProps: Props;
  /** The first hook. */
  memoizedState: unknown;
}

export interface PreactComponent {
  props: Props;
  shouldComponentUpdate?: ((nextProps: Props) => boolean) | undefined;
  /** The parent DOM node. */
  __P?: unknown;
}

export type Owner = Fiber | PreactComponent;

interface ReactModule {
  /** React 19. */
  __CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?: { A: { getOwner?(): unknown } | null };
  /** React 18. */
  __SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED?: { ReactCurrentOwner?: { current: unknown } };
}

const registeredInternals = new WeakSet<object>();
/** One for each copy of React in the page. */
const ownerReaders: (() => unknown)[] = [];
let isLatestReact18 = false;

/** Takes any value, and ignores all but a module that exports React's internals. */
export function registerReact(module: unknown): void {
  if (!isObject(module)) return;
  // Vitest throws for a read of an export that a mocked module lacks.
  const readExport = <Name extends keyof ReactModule>(name: Name): ReactModule[Name] =>
    name in module ? (module as ReactModule)[name] : undefined;
  const client = readExport('__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE');
  const currentOwner = readExport('__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED')?.ReactCurrentOwner;
  const internals = client ?? currentOwner;
  if (!internals || registeredInternals.has(internals)) return;
  registeredInternals.add(internals);
  isLatestReact18 = client === undefined;
  ownerReaders.push(client ? () => client.A?.getOwner?.() : () => currentOwner?.current);
}

/** If `module` is unknown, as behind a re-export, the answer is for the module that was registered last. */
export function isReact18Module(module: unknown): boolean {
  return isObject(module) && 'version' in module ? String(module.version).startsWith('18.') : isLatestReact18;
}

/** Undefined in a production build, in Preact and on a server. */
export function getRenderingFiber(): Fiber | undefined {
  for (const readOwner of ownerReaders) {
    const owner = readOwner() as Partial<Fiber> | null | undefined;
    if (typeof owner?.mode === 'number') return owner as Fiber;
  }
  return undefined;
}

export function isUnmounted(owner: Owner): boolean {
  return ('mode' in owner ? owner.return : owner.__P) === null;
}
