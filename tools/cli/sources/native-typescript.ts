// Decides whether Node's own type stripping can run a TypeScript file. If it can, it does, so that the program
// behaves as it does under plain Node. esbuild compiles only the programs that Node would reject.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire, stripTypeScriptTypes } from 'node:module';
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { type Node, parseSync } from 'oxc-parser';
import { analyzeScopes } from '../../../runtime/transform/index.js';
import type { LoadedFile } from '../script/messages.js';
import type { LinkResult } from './link-probe.js';
import { resolveAsTypeScript } from './tsconfig.js';

const COMMONJS_VARIABLES = ['exports', 'require', 'module', '__filename', '__dirname'];

function parsesAsCommonJs(source: string): boolean {
  try {
    const code = stripTypeScriptTypes(source);
    compileFunction(code, COMMONJS_VARIABLES);
    // A top-level `await (x)` parses as a call of an undeclared function.
    return (
      !code.includes('await') ||
      !analyzeScopes(parseSync('a.cjs', code, { sourceType: 'commonjs' }).program).globals.has('await')
    );
  } catch {
    return false;
  }
}

/** Whether an ES module would throw a ReferenceError for `require`, `__dirname` or the like. */
function needsCommonJsVariables(path: string, source: string): boolean {
  const { program, module } = parseSync(path, source);
  if (module.importMetas.length > 0) return false;
  const { globals } = analyzeScopes(program);
  const references = COMMONJS_VARIABLES.flatMap((name) => globals.get(name) ?? []);
  const isInTry = (node: Node | null | undefined): boolean =>
    !!node && (node.type === 'TryStatement' || isInTry(node.parent));
  const hasTypeofGuard = references.some(
    ({ parent }) => parent?.type === 'UnaryExpression' && parent.operator === 'typeof',
  );
  return !hasTypeofGuard && !references.every(isInTry);
}

async function linkModule({ path, conditions }: LoadedFile): Promise<LinkResult> {
  const customConditions = conditions.filter((name) => name !== 'require' && name !== 'import');
  const execArgv = [
    '--no-warnings',
    ...customConditions.map((name) => `--conditions=${name}`),
    ...process.execArgv.filter((option) => option.startsWith('--preserve-symlinks')),
  ];
  const worker = new Worker(new URL('./link-probe.js', import.meta.url), {
    execArgv,
    workerData: pathToFileURL(path).href,
  });
  return (await once(worker, 'message'))[0];
}

function isResolvableWhenCompiled({ specifier, importer }: NonNullable<LinkResult['unresolved']>): boolean {
  try {
    return Boolean(resolveAsTypeScript(specifier, importer) ?? createRequire(importer).resolve(specifier));
  } catch {
    return false;
  }
}

export class NativeTypeScript {
  readonly #nativePaths = new Set<string>();
  readonly #hasPreloads: boolean;
  /** Node has rejected one file, so the rest of the program is compiled too. */
  #isRejected = false;

  /** @param hasPreloads The script's process may have resolve hooks that the link probe does not have. */
  constructor(hasPreloads: boolean) {
    this.#hasPreloads = hasPreloads;
  }

  /** Whether Node can run `file` together with its static imports. */
  async canRun(file: LoadedFile): Promise<boolean> {
    if (this.#nativePaths.has(file.path)) return true;
    const paths = this.#isRejected ? undefined : await this.#findNativePaths(file);
    this.#isRejected = paths === undefined;
    for (const path of paths ?? []) this.#nativePaths.add(path);
    return !this.#isRejected;
  }

  async #findNativePaths(file: LoadedFile): Promise<string[] | undefined> {
    const { path, source, format } = file;
    if (!format?.endsWith('typescript') || path.split(sep).includes('node_modules')) return undefined;
    if (format !== 'module-typescript' && parsesAsCommonJs(source)) return [path];
    if (format === 'commonjs-typescript') return undefined;

    const { isLinked, files, unresolved } = await linkModule(file);
    const isLeftToHooks = this.#hasPreloads && unresolved && !isResolvableWhenCompiled(unresolved);
    if (!isLinked && !isLeftToHooks) return undefined;
    const wouldThrow = files.some(({ path, format }) => {
      const source = readFileSync(path, 'utf8');
      if (format === 'commonjs-typescript') return !parsesAsCommonJs(source);
      // Compiling helps only where it produces CommonJS, which is for `require` and a CommonJS entry point.
      return file.conditions.includes('require') && needsCommonJsVariables(path, source);
    });
    return wouldThrow ? undefined : [path, ...files.map(({ path }) => path)];
  }
}
