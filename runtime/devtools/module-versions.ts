// Derives from a stack trace which module versions created a cache.

import { preserveRegExpStatics } from '../protocol/regexp-statics.js';

/** By module name, a number that increases with each version. The first version is 0. */
export type Versions = Map<string, number>;

/** Enough to cover this library's frames and a few application factories. */
const STACK_FRAMES = 30;

export function captureStack(): string {
  const limit = Error.stackTraceLimit;
  // Reflect.set does not throw if `Error` is frozen.
  Reflect.set(Error, 'stackTraceLimit', STACK_FRAMES);
  const error = new Error();
  Reflect.set(Error, 'stackTraceLimit', limit);
  // Reading `stack` calls `Error.prepareStackTrace`, and source map support there uses regular expressions.
  return preserveRegExpStatics(() => String(error.stack));
}

/** Vite loads each new version as `file.ts?t=<time of the edit>`. */
export function parseViteVersions(stack: string): Versions {
  const versions: Versions = new Map();
  preserveRegExpStatics(() => {
    for (const [, module, query = ''] of stack.matchAll(/(https?:\/\/[^\s?#]+)([?#]\S*)?:\d+:\d+/g)) {
      versions.set(module, Number(/[?&]t=(\d{13})\b/.exec(query)?.[1] ?? 0));
    }
  });
  return versions;
}

declare const __webpack_hash__: string | undefined;

/** webpack defines the hash of the running build, and updates it before it runs a hot update's modules. */
export function getWebpackBuild(): string | undefined {
  return typeof __webpack_hash__ === 'string' ? __webpack_hash__ : undefined;
}

/** Returns the module whose top level is running. In development, webpack names a module's function by its path. */
export function findWebpackModule(stack: string): string | undefined {
  return preserveRegExpStatics(
    () => /^(?:\s+at (?:\w+\.)?)?((?:\([\w-]+\)\/)?\.\.?\/.+?)(?: \(|@)\w+:/m.exec(stack)?.[1],
  );
}

/** Whether webpack's runtime is calling the handlers of a hot update. */
export function isWebpackUpdating(stack: string): boolean {
  return preserveRegExpStatics(() => /\binternalApply\b|\.hot-update\.js/.test(stack));
}
