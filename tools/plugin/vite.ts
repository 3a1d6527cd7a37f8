import { existsSync, realpathSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { createVitePlugin, type UnpluginOptions } from 'unplugin';
import type { Plugin, Rolldown } from 'vite';
import type { SourceFile } from '../../runtime/transform/index.js';
import { shouldInstrument } from './host/activation.js';
import { COMPONENT_FILE, createFileFilter } from './host/file-filter.js';
import { CONNECT, getStartupModules, INSTRUMENT, SHOW_PANEL, toPosixPath } from './host/own-files.js';
import { hasReactCompiler } from './host/react-compiler.js';
import type { RuntimeImportOptions } from './host/transform-file.js';
import { runTransformHook } from './host/transform-hook.js';
import { createPrebundleOptions } from './host/vite-prebundle.js';
import { hasCoverage, requestsCoverage, type VitestHooks } from './host/vitest-coverage.js';
import { type Options, parseOptions, type Settings } from './options.js';

/** Every page loads it first, also under a framework that has no index.html. */
const VITE_CLIENT = /\/vite\/dist\/client\/client\.mjs$/;
/** Queries that load a file as text, a style, a URL, a worker wrapper or a classic worker, none of which can import. */
const NOT_A_MODULE =
  /(?:^|&)(?:raw|url|worker|sharedworker|inline|type=(?:classic|ignore|style|template))(?:&|$)/;

/** An entry may also be a stylesheet. */
const ENTRY_FILE = /\.(?:html|[cm]?[jt]sx?)(?:\?|$)/;

/** State that the plugins share, filled in by `configResolved`. */
interface Project {
  filterScript: ReturnType<typeof createFileFilter>;
  filterComponent: ReturnType<typeof createFileFilter>;
  prebundled: string;
  /** Rolldown bundles the page's code: in a build, or under `experimental.bundledDev`. */
  isBundled: boolean;
  apply: Plugin['apply'];
  isTest: boolean;
  /** The application's scripts are then transformed after their compilers, as Vue and Svelte files are. */
  hasReactCompiler: boolean;
  /** Whether Vitest measures coverage, which would count the transform's branches as the application's. */
  isCovered(): boolean;
}

/** The dev server writes no output, so it is instrumented whatever its mode is. */
function createApplyHook({ enabled }: Settings): Plugin['apply'] {
  return ({ define }, { command, mode, isPreview }) => {
    if (isPreview) return false;
    if (command === 'serve') return enabled ?? true;
    // `vite build --mode development` is a production build unless NODE_ENV says otherwise.
    const signs = {
      mode: mode === 'production' ? mode : undefined,
      definedNodeEnv: define?.['process.env.NODE_ENV'],
    };
    return shouldInstrument(enabled, signs);
  };
}

/**
 * Returns the source map's URL for an original file. Its plain path is also the compiled file's URL, which DevTools
 * would open instead, and a `file:` URL is hidden from an extension without file access. So this uses Vite's `/@fs`
 * prefix, except outside the root, where the compiled file has it. It is relative because Vite rewrites absolute URLs.
 */
function getSourceUrl(path: string, file: SourceFile): string {
  const prefix = file.path.startsWith('../') ? '/@source' : '/@fs';
  return toPosixPath(relative(dirname(path), `${prefix}/${path}`));
}

function createLinking(isForPage: boolean): RuntimeImportOptions {
  // By name, Vite pre-bundles or externalizes the runtime just as it does `lru-lens`.
  return { getSpecifier: ({ specifier }) => specifier, isModule: true, connects: isForPage };
}

function createScriptPlugin(settings: Settings, project: Project): UnpluginOptions {
  const vite: Partial<Plugin> & VitestHooks = {
    apply: project.apply,
    config(config, { command }) {
      if (command === 'build' || config.experimental?.bundledDev) {
        // Each worker is a bundle of its own, which gets only these plugins.
        return { worker: { plugins: () => createPlugins({ ...settings, panel: false, enabled: true }) } };
      }
      const configuredRoot = resolve(config.root ?? '');
      const root =
        existsSync(configuredRoot) && !config.resolve?.preserveSymlinks
          ? realpathSync(configuredRoot)
          : configuredRoot;
      // Before Vite 7 this hook has no context.
      const hasRolldown = Boolean(this?.meta?.rolldownVersion);
      return { optimizeDeps: createPrebundleOptions(settings, root, config.optimizeDeps, hasRolldown) };
    },
    configResolved(config): void {
      const { root, cacheDir, plugins: createPlugins } = config;
      project.filterScript = createFileFilter(settings, root);
      project.filterComponent = createFileFilter(settings, root, COMPONENT_FILE);
      project.hasReactCompiler = hasReactCompiler(root);
      project.prebundled = `${cacheDir}/`;
      project.isBundled = config.command === 'build' || Boolean(config.experimental.bundledDev);
      project.isTest = createPlugins.some(({ name }) => name.startsWith('vitest'));
      const isCovered = project.isTest && requestsCoverage(config, process.argv);
      project.isCovered = (): boolean => isCovered;
    },
    configureVitest({ vitest }): void {
      project.isCovered = (): boolean => hasCoverage(vitest);
    },
  };
  return {
    name: 'lru-lens',
    // Before TypeScript and JSX are compiled, so that source locations are the original's.
    enforce: 'pre',
    vite,
    transform(code: string, id: string, options?: { ssr?: boolean }) {
      if (project.isCovered()) return undefined;
      const [path, query = ''] = id.split('?');
      if (VITE_CLIENT.test(path) && !project.isTest) {
        const imports = getStartupModules(settings.panel).map(({ specifier }) => `\nimport '${specifier}';`);
        return { code: code + imports.join(''), map: null };
      }
      if (NOT_A_MODULE.test(query) || path.startsWith(project.prebundled)) return undefined;
      const file = project.filterScript(path);
      if (project.hasReactCompiler && !file?.dependency) return undefined;
      const isForPage = !options?.ssr && !project.isTest;
      const address = file && isForPage && !project.isBundled ? getSourceUrl(path, file) : undefined;
      // Rolldown also bundles CommonJS files, which an `import` would turn into ES modules.
      // The server's own files are not bundled under `bundledDev`, and have no `require`.
      const isModule = !project.isBundled || (options?.ssr && !file?.dependency);
      return runTransformHook(this, code, path, file, { ...createLinking(isForPage), address, isModule });
    },
  };
}

function filterCompiledFile(path: string, project: Project): SourceFile | undefined {
  const script =
    project.hasReactCompiler && !path.startsWith(project.prebundled) && project.filterScript(path);
  return script && !script.dependency ? script : project.filterComponent(path);
}

/** Transforms Vue, Svelte and React Compiler files after their compilers, whose source maps give the original locations. */
function createComponentPlugin(project: Project): UnpluginOptions {
  return {
    name: 'lru-lens:components',
    enforce: 'post',
    vite: { apply: project.apply },
    transform: {
      filter: { id: /\.(?:vue|svelte|[cm]?[jt]sx?)(?:\?|$)/ },
      async handler(code: string, id: string, options?: { ssr?: boolean }) {
        const [path, query = ''] = id.split('?');
        const file = NOT_A_MODULE.test(query) ? undefined : filterCompiledFile(path, project);
        if (!file || project.isCovered()) return undefined;
        const { createLocationMapper, renameOriginal } = await import('./host/compiled-source.js');
        const map = (this as unknown as Rolldown.TransformPluginContext).getCombinedSourcemap();
        const compiled = { ...file, isCompiled: true, toOriginalLocation: createLocationMapper(map) };
        const isForPage = !options?.ssr && !project.isTest;
        const isModule = !project.isBundled || options?.ssr || COMPONENT_FILE.test(path);
        const result = await runTransformHook(this, code, path, compiled, {
          ...createLinking(isForPage),
          isModule,
        });
        // Vite chains this map to the compiler's, and names the original as that one does.
        if (result && isForPage && !project.isBundled) renameOriginal(map, path, getSourceUrl(path, file));
        return result;
      },
    },
  };
}

/** A bundled page does not load `VITE_CLIENT` through the plugins, so each entry imports the devtools first. */
function createEntryPlugin(settings: Settings, project: Project): UnpluginOptions {
  const imports = getStartupModules(settings.panel).map(({ specifier }) => `import '${specifier}';`);
  return {
    name: 'lru-lens:entries',
    // After an HTML entry has been compiled to JavaScript.
    enforce: 'post',
    vite: {
      apply: project.apply,
      async transform(code, id, options) {
        if (!project.isBundled || options?.ssr || !ENTRY_FILE.test(id) || !this.getModuleInfo(id)?.isEntry)
          return undefined;
        const { default: MagicString } = await import('magic-string');
        const edits = new MagicString(code).appendLeft(
          /^#!.*\n/.exec(code)?.[0].length ?? 0,
          imports.join(''),
        );
        return { code: edits.toString(), map: edits.generateMap({ hires: 'boundary' }).toString() };
      },
    },
  };
}

/** A fallback after Vite's resolver, for importers from which `lru-lens` does not resolve. */
function createResolvePlugin(project: Project): UnpluginOptions {
  return {
    name: 'lru-lens:resolve',
    vite: { apply: project.apply },
    resolveId: (id) => [INSTRUMENT, CONNECT, SHOW_PANEL].find(({ specifier }) => specifier === id)?.path,
  };
}

function createPlugins(settings: Settings): Plugin[] {
  const project = { apply: createApplyHook(settings) } as Project;
  const createPlugins = (): UnpluginOptions[] => [
    createScriptPlugin(settings, project),
    createComponentPlugin(project),
    createEntryPlugin(settings, project),
    createResolvePlugin(project),
  ];
  return [createVitePlugin(createPlugins)(undefined)].flat();
}

/** Shows an application's caches in the LRU panel, under the dev server or in a development build. */
export default function lruLens(options?: Options): { name: string }[] {
  return createPlugins(parseOptions(options));
}
