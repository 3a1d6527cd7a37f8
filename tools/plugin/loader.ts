// The transform as a webpack loader. Turbopack runs it too, with a subset of webpack's loader context.
import type { LoaderContext } from 'webpack';
import { transformFileCached } from './host/cached-transform.js';
import { chainMaps, createLocationMapper } from './host/compiled-source.js';
import { createFileFilter } from './host/file-filter.js';
import { getRelativeSpecifier } from './host/own-files.js';
import { createScanStatement, formatWarning } from './host/transform-file.js';
import { isTypeChecked } from './host/ts-loader.js';
import type { Settings } from './options.js';

export interface LoaderOptions {
  settings: Settings;
  /** This instance runs after the file's other loaders. */
  last?: boolean;
  /** This is the only instance, so it runs regardless of the other loaders. */
  alone?: boolean;
  /** The runtime may be external to the bundle, and so must be imported by name. */
  byName?: boolean;
}

type Context = LoaderContext<LoaderOptions>;

/** These loaders emit the file as text or as a URL, so an added import would not be bundled. */
const NON_COMPILING_LOADER = /[\\/](?:raw|file|url|script)-loader[\\/]/;

const fileFilters = new Map<string, ReturnType<typeof createFileFilter>>();

function getFileFilter(settings: Settings, root: string): ReturnType<typeof createFileFilter> {
  const key = JSON.stringify([settings, root]);
  const filter = fileFilters.get(key) ?? createFileFilter(settings, root);
  fileFilters.set(key, filter);
  return filter;
}

/** Rspack has the option too, but no method that applies it. */
function matchesNoParse(rule: string | RegExp | ((request: string) => boolean), request: string): boolean {
  if (typeof rule === 'string') return request.startsWith(rule);
  return typeof rule === 'function' ? rule(request) : request.search(rule) >= 0;
}

/** Whether webpack will follow the imports that the transform adds. */
function isParsed({ _module: module, _compiler: compiler, loaders, resourcePath }: Context): boolean {
  if (loaders.some(({ path }) => NON_COMPILING_LOADER.test(path))) return false;
  // Turbopack provides no module information.
  if (!module?.type) return true;
  if (!module.type.startsWith('javascript/')) return false;
  const noParse = compiler?.options.module.noParse;
  if (module.shouldPreventParsing) return !module.shouldPreventParsing(noParse, module.request);
  return ![noParse ?? []]
    .flat()
    .some((rule) => [resourcePath, module.request].some((path) => matchesNoParse(rule, path)));
}

export default function lruLensLoader(this: Context, code: string, map?: string | object): void {
  const { settings, last = false, alone, byName } = this.getOptions();
  const path = this.resourcePath;
  const file = getFileFilter(settings, this.rootContext)(path);
  const shouldTransform = file && (alone || last === isTypeChecked(this.loaders)) && isParsed(this);
  if (!shouldTransform) {
    this.callback(null, code, map as string);
    return;
  }
  const earlier: object | undefined = typeof map === 'string' ? JSON.parse(map) : map;
  const source = { ...file, isCompiled: last, toOriginalLocation: earlier && createLocationMapper(earlier) };
  const { output, warnings, skipped } = transformFileCached(code, path, source, {
    getSpecifier: (module) => (byName ? module.specifier : getRelativeSpecifier(path, module)),
    isModule: this._module?.type === 'javascript/esm',
  });
  // With no stack, which webpack would print as if the loader had failed.
  for (const warning of warnings)
    this.emitWarning(Object.assign(new Error(formatWarning(warning)), { stack: '' }));
  const chained = output && (earlier ? chainMaps(output.map, earlier) : { ...output.map });
  this.callback(
    null,
    (output?.code ?? code) + createScanStatement(file, skipped),
    (chained ?? map) as string,
  );
}
