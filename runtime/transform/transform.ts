import type { SourceMap } from 'magic-string';
import type { SkippedCode } from '../protocol/index.js';
import { editReactDom } from './react/react-dom.js';
import { analyzeScopes } from './scopes.js';
import { type Parser, type Pass, type SourceFile, SourceModule, type Warning } from './source-module.js';
import { getFirstStatementOffset } from './syntax.js';

export interface TransformOptions {
  parser: Parser;
  passes: Pass[];
  /** Returns statements, on one line, that bind `name` to the exports of runtime/devtools/instrument.ts. */
  bindRuntime(name: string, isModule: boolean): string;
  /** Inserts those statements even if no pass makes an edit. */
  alwaysBind?: boolean;
  /** The file is run as a module, even if it has no `import` or `export`. */
  isModule?: boolean;
}

export interface Transformed {
  /** Absent if nothing was changed. */
  output?: { code: string; map: SourceMap };
  /** The output imports the runtime. */
  isBound?: boolean;
  warnings: Warning[];
  skipped: SkippedCode[];
}

/** Instruments the caches in `code`. A file that cannot be parsed or transformed is left unchanged. */
export function transform(code: string, file: SourceFile, options: TransformOptions): Transformed {
  const passes = options.passes.filter((pass) => pass.shouldParse(code, file));
  if (passes.length === 0 && !options.alwaysBind) return { warnings: [], skipped: [] };
  const reactDom = editReactDom(code, file, (name) => options.bindRuntime(name, Boolean(options.isModule)));
  if (reactDom) {
    const map = reactDom.generateMap({ source: file.path, includeContent: true });
    return { output: { code: reactDom.toString(), map }, isBound: true, warnings: [], skipped: [] };
  }
  let module: SourceModule;
  try {
    module = SourceModule.parse(code, file, options.parser);
  } catch (error) {
    return { warnings: [], skipped: [{ file: file.path, reason: `It cannot be parsed. ${error}` }] };
  }
  const { edits, warnings, skipped } = module;
  try {
    for (const pass of passes) pass.run(module);
    module.applyWraps();
    if (!edits.hasChanged() && !options.alwaysBind) return { warnings, skipped };
    if (module.usesRuntime || options.alwaysBind) insertRuntimeBinding(module, options);
  } catch (error) {
    module.warn(0, `This file is not instrumented, because the transform failed: ${error}`);
    return { warnings, skipped: [{ file: file.path, reason: `The transform failed. ${error}` }] };
  }
  const map = edits.generateMap({ source: file.path, includeContent: true, hires: 'boundary' });
  return { output: { code: edits.toString(), map }, isBound: module.usesRuntime, warnings, skipped };
}

function insertRuntimeBinding(module: SourceModule, options: TransformOptions): void {
  const { edits, program } = module;
  const isModule = Boolean(options.isModule) || program.sourceType === 'module';
  if (!isModule && analyzeScopes(program).resolveName('require', program)) {
    throw new Error('it declares a top-level `require`, which shadows the one that loads the runtime');
  }
  const binding = options.bindRuntime(module.runtime, isModule);
  const start = getFirstStatementOffset(program);
  // A file without statements may end in a line comment.
  if (start === undefined) edits.append(`\n${binding}`);
  else edits.prependLeft(start, binding);
}
