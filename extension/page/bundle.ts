// Builds dist/panel. Each bundle has its own Preact, and its styles as text, for a shadow root.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Plugin } from 'esbuild';

const resolvePath = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const PANEL_DIRECTORY: string = resolvePath('../../dist/panel');

const COMMON_OPTIONS = {
  absWorkingDir: resolvePath('../..'),
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2025',
  write: false,
  outdir: PANEL_DIRECTORY,
  loader: { '.css': 'empty' },
  logLevel: 'error',
} satisfies BuildOptions;

/** Creates an esbuild plugin that serves the modules of embedded.d.ts, and builds each of them once. */
function createEmbedPlugin(): Plugin {
  const sources = new Map<string, Promise<string>>();
  return {
    name: 'embed',
    setup(plugin): void {
      plugin.onResolve({ filter: /^lru-lens:/ }, ({ path }) => ({
        path: path.split(':')[1],
        namespace: 'text',
      }));
      plugin.onLoad({ filter: /./, namespace: 'text' }, async ({ path }) => ({
        contents: await sources.getOrInsertComputed(`lru-lens:${path}`, buildEmbeddedModule),
      }));
    },
  };
}

async function bundleToText(
  entry: string,
  extension: '.js' | '.css',
  options: BuildOptions = {},
): Promise<string> {
  const loader = extension === '.css' ? {} : COMMON_OPTIONS.loader;
  const { outputFiles = [] } = await build({
    ...COMMON_OPTIONS,
    loader,
    entryPoints: [resolvePath(entry)],
    ...options,
  });
  return outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
}

/** Bundles the script of an exported HTML file. The extension has a copy, for its Export. */
export function bundleViewer(): Promise<string> {
  return bundleToText('viewer.ts', '.js', { plugins: [createEmbedPlugin()] });
}

/** Bundles the runtime that the extension evaluates in a page, as a script that declares the variable `runtime`. */
export function bundleInjectedRuntime(): Promise<string> {
  return bundleToText('../../runtime/devtools/injected.ts', '.js', { globalName: 'runtime' });
}

/** The modules that embedded.d.ts declares: the name of each one's export, and how to build its text. */
const EMBEDDED_MODULES: Record<string, [exportName: string, buildText: () => Promise<string>]> = {
  'lru-lens:frame-styles': ['FRAME_STYLES', () => bundleToText('frame.css', '.css')],
  'lru-lens:panel-styles': ['PANEL_STYLES', () => bundleToText('../panel/mount.tsx', '.css')],
  'lru-lens:sizing-worker': [
    'SIZING_SCRIPT',
    () => bundleToText('../panel/views/sizing/sizing-worker.ts', '.js'),
  ],
  'lru-lens:viewer': ['VIEWER_SCRIPT', bundleViewer],
};

/** Builds the source of the module of embedded.d.ts that `specifier` names. */
export async function buildEmbeddedModule(specifier: string): Promise<string> {
  const [exportName, buildText] = EMBEDDED_MODULES[specifier];
  return `export const ${exportName} = ${JSON.stringify(await buildText())};`;
}

/** Formats the licences of the packages that contain the `inputs` files. */
function formatLicenseNotices(inputs: string[]): string {
  const directories = new Set(
    inputs.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...directories].sort().map((relative) => {
    const directory = join(COMMON_OPTIONS.absWorkingDir, relative);
    const { name, version, license } = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'));
    const file = readdirSync(directory).find((fileName) => /^licen[cs]e/i.test(fileName));
    return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(directory, file), 'utf8').trim() : ''}\n`;
  });
  return ['# Licences of the bundled packages\n', ...notices].join('\n');
}

/** The files of dist/panel, by name. */
async function bundlePanel(): Promise<Record<string, string>> {
  const plugins = [createEmbedPlugin()];
  // The devtools are the application's own copy, whose registry has its caches.
  const external = ['lru-lens/devtools'];
  const entryPoints = [resolvePath('index.ts'), resolvePath('app.ts')];
  const [modules, commonJsBundle, globalBundle] = await Promise.all([
    build({ ...COMMON_OPTIONS, entryPoints, format: 'esm', splitting: true, external, plugins }),
    // For loaders that cannot require an ES module, such as Jest's.
    bundleToText('index.ts', '.js', { format: 'cjs', external: [...external, './app.js'], plugins }),
    build({
      ...COMMON_OPTIONS,
      entryPoints: [resolvePath('global.ts')],
      globalName: 'LruLens',
      keepNames: true,
      metafile: true,
      plugins,
    }),
  ]);
  const types = `${readFileSync(resolvePath('api.ts'), 'utf8')}\nexport declare const mountPanel: MountPanel;\n`;
  return {
    ...Object.fromEntries(modules.outputFiles.map(({ path, text }) => [basename(path), text])),
    'index.cjs': commonJsBundle,
    'index.d.ts': types,
    'index.d.cts': types,
    'show-panel.js': "import { mountPanel } from './index.js';\nmountPanel();\n",
    'viewer.js': await bundleViewer(),
    'live.js': await bundleToText('live/main.ts', '.js', { plugins }),
    'live.html': readFileSync(resolvePath('live/index.html'), 'utf8'),
    'icon.svg': readFileSync(resolvePath('../chrome/icons/icon.svg'), 'utf8'),
    'lru-lens.global.js': globalBundle.outputFiles[0].text,
    'THIRD-PARTY-NOTICES.md': formatLicenseNotices(Object.keys(globalBundle.metafile.inputs)),
  };
}

export async function buildPanel(): Promise<void> {
  const files = await bundlePanel();
  rmSync(PANEL_DIRECTORY, { recursive: true, force: true });
  mkdirSync(PANEL_DIRECTORY, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(PANEL_DIRECTORY, name), text);
}
