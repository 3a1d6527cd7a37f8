// Node resolves and loads every file as it always does. These hooks only swap in the instrumented source, and
// step in where Node cannot resolve or load a TypeScript or JSX file.
import { readFileSync } from 'node:fs';
import {
  createRequire,
  type LoadFnOutput,
  type LoadHookSync,
  type ResolveHookSync,
  registerHooks,
} from 'node:module';
import { extname, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { INSTRUMENT, isOwnFile } from '../../plugin/host/own-files.js';
import type { Connection } from './connection.js';
import { COMPILABLE_FILE } from './messages.js';
import { createTransformRequester } from './request-transform.js';
import { resolveOwnPackage } from './resolve-own-package.js';
import { addSourceMap } from './stack-traces.js';

const SCRIPT_FORMATS = new Set([
  undefined,
  'module',
  'commonjs',
  'typescript',
  'module-typescript',
  'commonjs-typescript',
]);
/** The errors with which Node's loader rejects a file that esbuild can compile. */
const UNSUPPORTED_FILE_ERRORS = new Set([
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
]);
const { extensions: requireExtensions } = createRequire(import.meta.url);

/** By URL. The resolve hook asks for the importer once for each of its imports. */
const scriptPaths = new Map<string, string | undefined>();

/** Returns the path of a file of the script or its dependencies, and undefined for any other `url`. */
function getScriptPath(url = ''): string | undefined {
  if (!scriptPaths.has(url) && url.startsWith('file:')) {
    const path = fileURLToPath(url);
    scriptPaths.set(url, isOwnFile(path) ? undefined : path);
  }
  return scriptPaths.get(url);
}

function loadCompilable(path: string, loadNext: () => LoadFnOutput): LoadFnOutput {
  try {
    return loadNext();
  } catch (error) {
    if (!UNSUPPORTED_FILE_ERRORS.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return { format: undefined, source: readFileSync(path), shortCircuit: true };
  }
}

/** A `require.extensions` handler, such as tsx's or ts-node's, reads the file itself or checks its types. */
const hasRequireHandler = (path: string): boolean =>
  COMPILABLE_FILE.test(path) && extname(path) in requireExtensions;

function defineBundleRuntime(name: string): void {
  const value = createRequire(import.meta.url)(INSTRUMENT.path);
  Object.defineProperty(globalThis, name, { value, configurable: true });
}

export function registerModuleHooks(connection: Connection): void {
  const compiledPaths = new Set<string>();
  const requestTransform = createTransformRequester(connection);

  function warnOfOtherLoader(path: string): void {
    if (path.includes('node_modules')) return;
    const warning = `${relative(process.cwd(), path)} is not instrumented, because another module loader handles it.`;
    connection.enqueue({ warning });
  }

  const resolve: ResolveHookSync = (specifier, context, next) => {
    const importer = getScriptPath(context.parentURL);
    if (importer === undefined) return next(specifier, context);
    const ownUrl = resolveOwnPackage(specifier);
    if (ownUrl !== undefined) return { url: ownUrl, shortCircuit: true };
    if (!COMPILABLE_FILE.test(importer)) return next(specifier, context);

    const resolveAsTypeScript = (): string | undefined => {
      const path = connection.request('resolveAsTypeScript', specifier, importer);
      return path === undefined || context.conditions.includes('require') ? path : pathToFileURL(path).href;
    };
    if (compiledPaths.has(importer)) return next(resolveAsTypeScript() ?? specifier, context);
    try {
      return next(specifier, context);
    } catch (error) {
      const fallback = resolveAsTypeScript();
      if (fallback === undefined) throw error;
      return next(fallback, context);
    }
  };

  const load: LoadHookSync = (url, context, next) => {
    const path = getScriptPath(url);
    if (path === undefined) return next(url, context);
    const isCompilable = COMPILABLE_FILE.test(path);
    const loaded = isCompilable ? loadCompilable(path, () => next(url, context)) : next(url, context);
    const format = loaded.format ?? undefined;
    if (!SCRIPT_FORMATS.has(format)) return loaded;
    const conditions = [...context.conditions];
    const isCommonJs = format === 'commonjs' || conditions.includes('require');
    // An asynchronous hook returns no source for CommonJS, and supplying one would change its `require`.
    if (loaded.source == null || (isCommonJs && hasRequireHandler(path))) {
      warnOfOtherLoader(path);
      return loaded;
    }
    const source =
      typeof loaded.source === 'string'
        ? loaded.source
        : new TextDecoder().decode(loaded.source as Uint8Array);
    const transformed = requestTransform({ path, source, format, conditions });
    if (!transformed) return loaded;
    if (transformed.isCompiled) compiledPaths.add(path);
    if (transformed.runtimeName) defineBundleRuntime(transformed.runtimeName);
    addSourceMap(path, url, transformed);
    return { ...loaded, source: transformed.source, format: transformed.format };
  };

  registerHooks({
    resolve(specifier, context, next) {
      const resolved = resolve(specifier, context, next);
      const path = getScriptPath(resolved.url);
      // The load hook may never see such a file.
      if (path && context.conditions.includes('require') && hasRequireHandler(path)) warnOfOtherLoader(path);
      return resolved;
    },
    load,
  });
}
