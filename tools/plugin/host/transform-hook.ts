import { isAbsolute } from 'node:path';
import type { TransformResult, UnpluginContext } from 'unplugin';
import type { SourceFile } from '../../../runtime/transform/index.js';
import type { RuntimeImportOptions } from './transform-file.js';

let loaded:
  | Promise<[typeof import('./transform-file.js'), typeof import('./cached-transform.js')]>
  | undefined;

/** The body of a `transform` hook in Rollup's style. `file` is the file filter's result for `path`. */
export async function runTransformHook(
  context: Pick<UnpluginContext, 'warn'>,
  code: string,
  path: string,
  file: SourceFile | undefined,
  linking: RuntimeImportOptions,
): Promise<TransformResult> {
  // A virtual module has no source file to link to.
  if (!file || !isAbsolute(path)) return undefined;
  // A production build never loads the parser.
  loaded ??= Promise.all([import('./transform-file.js'), import('./cached-transform.js')]);
  const [{ formatWarning, createScanStatement }, { transformFileCached }] = await loaded;
  const { output, warnings, skipped } = transformFileCached(code, path, file, linking);
  for (const warning of warnings) context.warn(formatWarning(warning));
  const statement = linking.connects === false ? '' : createScanStatement(file, skipped);
  if (!output && !statement) return undefined;
  return { code: (output?.code ?? code) + statement, map: output?.map ?? null };
}
