// esbuild's WebAssembly build needs no install script, and supports all TypeScript syntax, including both kinds of decorators.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { zstdDecompressSync } from 'node:zlib';
import type { TransformFailure } from 'esbuild-wasm';
import { getConfig } from './tsconfig.js';

type Esbuild = typeof import('esbuild-wasm');

let esbuildReady: Promise<Esbuild> | undefined;

/** Uses the browser build, which runs on this thread. The Node build spawns a process and takes seconds. */
async function startEsbuild(): Promise<Esbuild> {
  // Optimizing the compiler would take several times as long as the compilation itself.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  Object.assign(globalThis, { self: globalThis });
  const { default: esbuild } = await import('esbuild-wasm/lib/browser.js');
  // The build writes this file. With one output chunk, zlib does not copy the 14 MB again.
  const compressed = readFileSync(new URL('../../esbuild.wasm.zst', import.meta.url));
  const wasmModule = new WebAssembly.Module(zstdDecompressSync(compressed, { chunkSize: 1 << 24 }));
  await esbuild.initialize({ wasmModule, worker: false });
  return esbuild;
}

/**
 * Compiles a file for this version of Node. The source map is chained to the input's inline source map.
 * Returns undefined if `format` is cjs and the file uses `import.meta` or a top-level await.
 */
export async function compile(
  code: string,
  path: string,
  format: 'cjs' | 'esm',
): Promise<{ source: string; sourceMap: string } | undefined> {
  esbuildReady ??= startEsbuild();
  const { transform } = await esbuildReady;
  try {
    const {
      code: source,
      map: sourceMap,
      warnings,
    } = await transform(code, {
      format,
      loader: path.endsWith('.jsx') ? 'jsx' : path.endsWith('.tsx') ? 'tsx' : 'ts',
      target: `node${process.versions.node}`,
      platform: 'node',
      sourcefile: path,
      sourcemap: 'both',
      keepNames: true,
      tsconfigRaw: JSON.stringify({ compilerOptions: getConfig(path)?.config.compilerOptions ?? {} }),
    });
    return warnings.some(({ id }) => id === 'empty-import-meta') ? undefined : { source, sourceMap };
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    if (format === 'cjs' && first.text.startsWith('Top-level await')) return undefined;
    const syntaxError = new SyntaxError(first.text);
    syntaxError.stack = `SyntaxError: ${first.text}\n    at ${path}:${first.location.line}:${first.location.column + 1}`;
    throw syntaxError;
  }
}
