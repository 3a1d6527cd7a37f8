// dist/lib is the runtime and the tools as ES modules. Node and bundlers load it for `import`
// and for `require` alike, so a process has one registry of caches. dist/cjs is for loaders that cannot
// require an ES module, such as Jest's, and holds the types that TypeScript resolves for a `require`.

import { createHash } from 'node:crypto';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { constants, zstdCompressSync } from 'node:zlib';
import { build } from 'vite';
import packageJson from '../package.json' with { type: 'json' };
import { COMMON_BUILD_OPTIONS, COMMON_CONFIG, isInstalledWithPackage, listFiles } from './bundle-options.js';
import { bundleTools } from './bundle-tools.js';
import { joinPageModules } from './join-page-modules.js';
import { ROOT } from './paths.js';
import { pruneDeclarations } from './prune-declarations.js';
import { runTool } from './run-tool.js';

const ESM = join(ROOT, 'dist/lib');
const CJS = join(ROOT, 'dist/cjs');
/** Dependencies of the runtime that have no CommonJS build, and so are compiled into ours. */
const ESM_ONLY = ['devalue'];

/** Returns the paths in dist/cjs, without extension, that package.json exports for `require`. */
function listCommonJsEntries(): string[] {
  const paths = JSON.stringify(packageJson.exports).matchAll(/"\.\/dist\/cjs\/([^"]+)\.js"/g);
  return Array.from(paths, ([, path]) => path);
}

async function bundleRuntime(entries: string[]): Promise<void> {
  await build({
    ...COMMON_CONFIG,
    build: {
      ...COMMON_BUILD_OPTIONS,
      outDir: CJS,
      lib: {
        entry: Object.fromEntries(entries.map((path) => [path, join(ESM, `${path}.js`)])),
        formats: ['cjs'],
      },
      rolldownOptions: {
        external: (id) => isInstalledWithPackage(id) && !ESM_ONLY.includes(id),
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: 'shared/[name].js',
          esModule: true,
          strict: true,
        },
      },
    },
  });
}

/** Ships esbuild's WebAssembly module at a quarter of its size. `run` decompresses it only to compile a file. */
function writeCompiler(): void {
  const module = readFileSync(join(ROOT, 'node_modules/esbuild-wasm/esbuild.wasm'));
  const params = { [constants.ZSTD_c_compressionLevel]: 6 };
  writeFileSync(join(ESM, 'tools/esbuild.wasm.zst'), zstdCompressSync(module, { params }));
}

/** Writes the digest of the tools' code, which is part of the key of every cache of transformed files. */
function writeBuildDigest(): void {
  const digest = createHash('sha256');
  for (const path of listFiles(join(ESM, 'tools'), /\.c?js$/).sort()) digest.update(readFileSync(path));
  writeFileSync(join(ESM, 'tools/build-digest.txt'), digest.digest('hex'));
}

/** A plugin runs only in Node, which can require it. This makes `require` give the function itself. */
function wrapPlugin(path: string): void {
  const name = path.split('/').at(-1);
  cpSync(join(CJS, `${path}.d.ts`), join(CJS, `${path}-module.d.ts`));
  writeFileSync(
    join(CJS, `${path}.js`),
    `module.exports = require('../../../lib/${path}.js').default;\nmodule.exports.default = module.exports;\n`,
  );
  writeFileSync(
    join(CJS, `${path}.d.ts`),
    `import plugin from './${name}-module.js';\ndeclare const both: typeof plugin & { default: typeof plugin };\nexport = both;\n`,
  );
}

export async function buildLibrary(): Promise<void> {
  for (const directory of [ESM, CJS]) rmSync(directory, { recursive: true, force: true });
  runTool('typescript/bin/tsc', ['--project', 'scripts/tsconfig.library.json']);
  const entries = listCommonJsEntries();
  await bundleRuntime(entries.filter((path) => path.startsWith('runtime/')));
  await bundleTools(ESM);
  await joinPageModules(ESM);
  writeCompiler();
  writeBuildDigest();
  pruneDeclarations(ESM);
  for (const path of listFiles(ESM, /\.d\.ts$/)) cpSync(path, join(CJS, relative(ESM, path)));
  for (const path of entries) if (path.startsWith('tools/')) wrapPlugin(path);
  writeFileSync(join(CJS, 'package.json'), '{ "type": "commonjs" }\n');
}
