import { existsSync, readFileSync } from 'node:fs';
import { extname, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseSync } from 'oxc-parser';
import type { ScanReport } from '../../../runtime/protocol/index.js';
import type { CacheEntry, CacheLocation, TransformContext } from '../../plugin/host/cache-entries.js';
import { chainMaps, createLocationMapper, readSourceMap } from '../../plugin/host/compiled-source.js';
import { createFileFilter } from '../../plugin/host/file-filter.js';
import { hasInstalledVersions, recordVersionLookups } from '../../plugin/host/installed-version.js';
import { getBuildId } from '../../plugin/host/own-files.js';
import { TransformCache } from '../../plugin/host/transform-cache.js';
import { formatWarning, transformFile } from '../../plugin/host/transform-file.js';
import {
  COMPILABLE_FILE,
  type LoadedFile,
  type Request,
  type Response,
  type SourceService,
  type TransformedFile,
} from '../script/messages.js';
import { INSTRUMENT_URL } from '../script/resolve-own-package.js';
import type { NativeTypeScript } from './native-typescript.js';

interface Instrumented extends CacheEntry<TransformedFile> {
  /** The entry holds every effect of the transform, so it may be stored. */
  isReusable: boolean;
}

/** A build tool's own code, though it lies in the application's output directory. */
const TURBOPACK_RUNTIME = '[turbopack]_runtime.js';
/** The parameters of a module's factory, and then the headers of webpack's and Turbopack's minified chunks. */
const BUNDLE_SIGNATURES = [
  /\(__turbopack_context__\) ?(?:=>|\{)|, __webpack_require__\) ?(?:=> ?)?\{/,
  /\.ids ?= ?\[[^\]]{0,500}\][,;]\s*[\w$]+\.modules ?= ?\{/,
  /^.{0,40}?module\.exports=\[.{0,40}?\d,(?:[\w$]+|\([\w$,]*\))=>\{/,
];
const USES_COMMONJS = /\brequire\s*[(.]|\bmodule\.exports\b|\bexport\s*=|\b__(dir|file)name\b/;

/** Whether Turbopack or webpack built the file, as they do for the server side of Next.js. */
function isBundle({ path, source }: LoadedFile): boolean {
  return (
    !path.split(sep).includes('node_modules') &&
    !COMPILABLE_FILE.test(path) &&
    BUNDLE_SIGNATURES.some((signature) => signature.test(source))
  );
}

/** A required file becomes CommonJS where it can, so that `import` works beside `require.main`. */
function prefersCommonJs({ path, source, conditions }: LoadedFile): boolean {
  if (conditions.includes('require') || path.endsWith('.cts')) return true;
  if (path.endsWith('.mts') || !USES_COMMONJS.test(source)) return false;
  const { staticImports, staticExports } = parseSync(path, source).module;
  return staticImports.length + staticExports.length === 0;
}

/** Produces the code that the script's process runs for each file. */
export class ScriptSources implements SourceService {
  readonly #filterFile = createFileFilter({ panel: false }, process.cwd());
  readonly #warnings: Set<string>;
  readonly #scan: ScanReport;
  readonly #hasPreloads: boolean;
  #nativeTypeScript: NativeTypeScript | undefined;
  #cache: TransformCache | undefined;

  /** `warnings` and `scan` collect what the transform reports. */
  constructor(warnings: Set<string>, scan: ScanReport, hasPreloads: boolean) {
    this.#scan = scan;
    this.#warnings = warnings;
    this.#hasPreloads = hasPreloads;
  }

  async handleRequest(request: Request): Promise<Response> {
    try {
      const [method, ...args] = request;
      return { result: await Reflect.apply(this[method], this, args) };
    } catch (error) {
      const { name, message, stack } = error as Error;
      return { error: { name, message, stack } };
    }
  }

  async resolveAsTypeScript(specifier: string, importer: string): Promise<string | undefined> {
    return (await import('./tsconfig.js')).resolveAsTypeScript(specifier, importer);
  }

  locateCache(): CacheLocation | undefined {
    this.#cache ??= TransformCache.open([getBuildId(), INSTRUMENT_URL, process.cwd()].join());
    return this.#cache?.location;
  }

  restoreContext(path: string, { versions, skipped }: TransformContext): boolean {
    const isCurrent = hasInstalledVersions(versions, path);
    if (isCurrent) this.#scan.skipped.push(...skipped);
    return isCurrent;
  }

  async transform(file: LoadedFile): Promise<TransformedFile | undefined> {
    if (file.path.endsWith(TURBOPACK_RUNTIME)) return undefined;
    if (isBundle(file)) return (await import('./transform-bundle.js')).transformBundle(file, this.#scan);
    // With one of these formats, another loader has compiled the file already.
    const isJavaScript =
      !COMPILABLE_FILE.test(file.path) || file.format === 'module' || file.format === 'commonjs';
    if (isJavaScript) return this.#instrumentAndStore(file);
    const { NativeTypeScript } = await import('./native-typescript.js');
    this.#nativeTypeScript ??= new NativeTypeScript(this.#hasPreloads);
    if (await this.#nativeTypeScript.canRun(file)) return this.#instrument(file).transformed;
    const commonJs = prefersCommonJs(file) ? await this.#compile({ ...file, format: 'commonjs' }) : undefined;
    return commonJs ?? this.#compile({ ...file, format: 'module' });
  }

  async #compile(file: LoadedFile): Promise<TransformedFile | undefined> {
    const { path, format } = file;
    const { source } = this.#instrument(file, true).transformed ?? file;
    const { compile } = await import('./compile.js');
    const compiled = await compile(source, path, format === 'module' ? 'esm' : 'cjs');
    return compiled && { ...compiled, format, isCompiled: true };
  }

  #instrumentAndStore(file: LoadedFile): TransformedFile | undefined {
    const { entryName } = file;
    const { isReusable, ...entry } = this.#instrument(file);
    // After the response, for which the script is waiting.
    if (entryName && isReusable) setImmediate(() => this.#cache?.writeEntry(entryName, entry));
    return entry.transformed;
  }

  #instrument({ path, source, format }: LoadedFile, isCompiledNext = false): Instrumented {
    // An executable script often has no extension.
    const extension = extname(path) === '' ? '.js' : '';
    const chosen = this.#filterFile(path + extension);
    if (!chosen) return { isReusable: true };
    // Most files are unchanged, so the source map of any other input is read only after the transform.
    const isLoaderOutput =
      !isCompiledNext && source.includes('sourceMappingURL=') && !isSameAsOnDisk(source, path);
    const loaderMap = isLoaderOutput ? readSourceMap(source, path) : undefined;
    const { versions, getInstalledVersion } = recordVersionLookups(path);
    const file = {
      ...chosen,
      path: chosen.path.slice(0, chosen.path.length - extension.length),
      // A store's digest of a function omits marked insertions. esbuild would drop the marks.
      marksInsertions: !isCompiledNext,
      watchesRecursions: true,
      ...(loaderMap && { toOriginalLocation: createLocationMapper(loaderMap) }),
      getInstalledVersion,
    };
    const { output, warnings, skipped } = transformFile(source, path, file, {
      getSpecifier: () => INSTRUMENT_URL,
      isModule: format?.startsWith('module'),
      connects: false,
      address: pathToFileURL(path).href,
    });
    for (const warning of warnings) this.#warnings.add(formatWarning(warning));
    if (!file.dependency) this.#scan.files.push(file.path);
    this.#scan.skipped.push(...skipped);
    const hasContext = skipped.length > 0 || Object.keys(versions).length > 0;
    // In a project that is itself below node_modules, the application's files have such a path too.
    const result = {
      isReusable: Boolean(file.dependency),
      context: hasContext ? { versions, skipped } : undefined,
    };
    if (!output) return result;
    const inputMap = isCompiledNext ? undefined : (loaderMap ?? readSourceMap(source, path));
    // Node and debuggers read a dependency's original from disk.
    if (file.dependency && !isCompiledNext && !isLoaderOutput) output.map.sourcesContent = undefined;
    // The comment serves a debugger and --enable-source-maps, which expect to reach the first original.
    const fullMap = JSON.stringify(inputMap ? chainMaps(output.map, inputMap) : output.map);
    const comment = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(fullMap).toString('base64')}`;
    const transformed = {
      source: `${output.code}\n${comment}`,
      format,
      sourceMap: inputMap && output.map.toString(),
    };
    return { ...result, transformed };
  }
}

function isSameAsOnDisk(source: string, path: string): boolean {
  return existsSync(path) && readFileSync(path, 'utf8').endsWith(source);
}
