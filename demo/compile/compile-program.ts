import {
  type EncodedSourceMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  TraceMap,
} from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../runtime/protocol/index.js';
import { PASSES, transform } from '../../runtime/transform/index.js';
import { HOST, PROGRAM_FILE } from './host-names.js';
import { parseForTransform, parseProgram } from './parse-program.js';
import { type Position, SourceError, toSourceError } from './source-error.js';
import { wrapProgram } from './wrap-program.js';

export const MAX_SOURCE_LENGTH = 1_000_000;

/** `new Array<number>(5)` is also valid JavaScript, as two comparisons. */
const TYPE_ARGUMENTS = /\w<[\w[\]]+>\(|\bnew \w+<[\w\s,|[\]<>]+>\(/;

export interface CompiledProgram {
  /** An async function expression, for `Evaluator.evaluate`. */
  code: string;
  /** It watches a recursion that has no cache, whose stack frames are therefore larger. */
  hasRecursions: boolean;
  /** The caches that were detected and are not instrumented. */
  warnings: { message: string; line: number | undefined }[];
  /** Maps a position in `code` to a line of the source. */
  findLine(position: Position): number | undefined;
}

function isJavaScript(source: string): boolean {
  try {
    parseProgram(source);
    return !TYPE_ARGUMENTS.test(source);
  } catch {
    return false;
  }
}

/** Maps `position` through `maps`, which are in the order of the stages. */
function findOriginalPosition(maps: TraceMap[], position: Position): Position | undefined {
  return maps.reduceRight<Position | undefined>((generated, map) => {
    if (!generated) return undefined;
    let original = originalPositionFor(map, generated);
    if (original.line === null)
      original = originalPositionFor(map, {
        line: generated.line,
        column: generated.column,
        bias: LEAST_UPPER_BOUND,
      });
    return original.line === null ? undefined : original;
  }, position);
}

/**
 * Compiles JavaScript or TypeScript for the sandbox, in three stages: it strips the types, applies the plugin's
 * transform, and wraps the result in a function.
 *
 * @param file The name in source locations and stack traces.
 * @param watchesRecursions Whether to instrument the recursive functions that have no cache.
 * @throws SourceError
 */
export async function compileProgram(
  source: string,
  file: string = PROGRAM_FILE,
  watchesRecursions = true,
): Promise<CompiledProgram> {
  if (source.length > MAX_SOURCE_LENGTH) {
    const [length, limit] = [source.length, MAX_SOURCE_LENGTH].map((count) => count.toLocaleString('en'));
    throw new SourceError(`The code has ${length} characters; the limit is ${limit}`, undefined);
  }
  let code = source.replace(/^#!/, '//');
  const maps: TraceMap[] = [];
  function applyStage(output: { code: string; map: unknown } | undefined): void {
    if (!output) return;
    code = output.code;
    maps.push(new TraceMap(output.map as EncodedSourceMap));
  }
  const findLine = (position: Position): number | undefined => findOriginalPosition(maps, position)?.line;
  function toOriginalLocation({ line, column }: SourceLocation): SourceLocation {
    const position = { line, column: column - 1 };
    const original = findOriginalPosition(maps, position) ?? position;
    return { file, line: original.line, column: original.column + 1 };
  }

  if (!isJavaScript(code)) applyStage((await import('./strip-types.js')).stripTypes(code));
  const { output, warnings, skipped } = transform(
    code,
    { path: `${file}.js`, toOriginalLocation, watchesRecursions },
    { parser: parseForTransform, passes: PASSES, bindRuntime: (name) => `const ${name}=${HOST}.runtime;` },
  );
  applyStage(output);
  try {
    applyStage(wrapProgram(code, findLine, file !== PROGRAM_FILE));
  } catch (error) {
    throw toSourceError(error, findLine);
  }
  return {
    code: `${code}\n//# sourceURL=${file}`,
    hasRecursions: code.includes('.createRecursionSite('),
    warnings: [
      ...warnings.map(({ message, location }) => ({ message, line: location.line })),
      ...skipped.map(({ reason, line }) => ({ message: `Not instrumented: ${reason}`, line })),
    ],
    findLine,
  };
}
