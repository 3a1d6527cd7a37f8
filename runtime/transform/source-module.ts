import MagicString from 'magic-string';
import type { Comment, Node, ParserOptions, Program } from 'oxc-parser';
import type { CacheMetadata, SkippedCode, SourceLocation } from '../protocol/index.js';
import { MarkedEdits } from './marked-edits.js';
import { getNodeList } from './node-list.js';
import { getFirstStatementOffset, isInFunctionOrClass } from './syntax.js';

export interface ParsedSource {
  program: Program;
  comments: Comment[];
  errors: { message: string }[];
}

/** oxc-parser's `parseSync` in Node, or `parseScript` in a browser. It may also throw a syntax error. */
export type Parser = (path: string, code: string, options: ParserOptions) => ParsedSource;

export interface SourceFile {
  /** Relative to the project root, with forward slashes. Its extension selects the syntax. */
  path: string;
  /** The name of its package. Absent for the application's own files. */
  dependency?: string;
  /** Watches every recursive function, and not only those under a `lru-lens-watch` comment. */
  watchesRecursions?: boolean;
  /** Brackets insertions with comments. Set it only if no later tool reprints the code and drops some of them. */
  marksInsertions?: boolean;
  /** Returns the version of the package that an import from this file gets, if that is known. */
  getInstalledVersion?(packageName: string): string | undefined;
  /** The application's compilers have already run on it. */
  isCompiled?: boolean;
  /** For a bundle, returns the original name of the identifier at `offset`. */
  findOriginalName?(offset: number): string | undefined;
  /** For compiled code, maps a location to the original source. */
  toOriginalLocation?(location: SourceLocation): SourceLocation;
  /** For a bundle, replaces the minified names and the package of the site at `node` with the original ones. */
  toOriginalSite?<Site extends SiteNames>(site: Site, node: Node, module: SourceModule): Site;
  /**
   * Set for a script that no bundler processes afterwards. It shares the global scope with other scripts, so its
   * inserted names contain `id`. The runtime is the global `runtimeName`, which is absent in a worklet.
   */
  globalScript?: { id: string; runtimeName: string };
}

export type SiteNames = Partial<Pick<CacheMetadata, 'name' | 'parameters' | 'dependency'>>;

export interface Warning {
  message: string;
  location: SourceLocation;
}

const WrapRank = { expression: 0, statementPrefix: 1, statement: 2, functionBody: 3 } as const;

interface Wrap {
  start: number;
  end: number;
  before: string;
  after: string;
  /** Of two wraps around the same span, the one with the higher rank is the outer. */
  rank: number;
}

/** A parsed file and its edits. No edit adds a line break, so line numbers are preserved. */
export class SourceModule {
  readonly edits: MagicString;
  readonly warnings: Warning[] = [];
  readonly skipped: SkippedCode[] = [];
  readonly #wraps: Wrap[] = [];
  /** By function body, the statements to insert before and after it. */
  readonly #bodies = new Map<Node, { before: string; after: string }>();
  readonly #separatedStatements = new Set<Node>();
  #runtimeName: string | undefined;
  #lineStarts: number[] | undefined;

  private constructor(
    readonly file: SourceFile,
    readonly code: string,
    readonly program: Program,
    readonly comments: Comment[],
  ) {
    getNodeList(program); // Sets `parent` on every node.
    this.edits = file.marksInsertions ? new MarkedEdits(code) : new MagicString(code);
  }

  /** @throws SyntaxError */
  static parse(code: string, file: SourceFile, parser: Parser): SourceModule {
    // Many toolchains allow JSX in a .js file.
    const lang = /\.[cm]?tsx?$/.test(file.path) ? undefined : 'jsx';
    const { program, comments, errors } = parser(file.path, code, { lang, sourceType: 'unambiguous' });
    if (errors.length > 0) throw new SyntaxError(errors[0].message);
    return new SourceModule(file, code, program, comments);
  }

  /** The identifier bound to the exports of runtime/devtools/instrument.ts. Reading it makes the file import them. */
  get runtime(): string {
    this.#runtimeName ??= this.file.globalScript?.runtimeName ?? this.createUniqueName('__lens');
    return this.#runtimeName;
  }

  /**
   * Returns an expression for the runtime's export `name`, to be inserted at `node`. The source text of a function
   * or class may be evaluated where the runtime is not bound, as in `page.evaluate`; `fallback` is used there.
   */
  getRuntimeFunction(name: string, node: Node, fallback = 'v=>v'): string {
    const reference = `${this.runtime}.${name}`;
    return this.file.globalScript || isInFunctionOrClass(node)
      ? `(typeof ${this.runtime}=="object"?${reference}:${fallback})`
      : reference;
  }

  /** Returns a call, on one line, of the runtime's export `name` with `spec` as its argument. */
  formatSiteCall(name: string, spec: object): string {
    // `JSON.stringify` does not escape U+2028 and U+2029, which would change line numbers.
    return `${this.runtime}.${name}(${JSON.stringify(spec).replace(/[\u2028\u2029]/g, ' ')})`;
  }

  get usesRuntime(): boolean {
    return this.#runtimeName !== undefined;
  }

  /** Returns an identifier that does not occur in the source text. */
  createUniqueName(prefix: string): string {
    let name = prefix + (this.file.globalScript?.id ?? '');
    while (this.code.includes(name)) name += '$';
    return name;
  }

  /** Declares top-level variables before the first statement. Each initializer may use `runtime`. */
  declareVariables(variables: [name: string, initializer: string][]): void {
    const join = (operator: string): string => variables.map((variable) => variable.join(operator)).join();
    // A `var`, because an import cycle can call a function before its module is evaluated. In a classic script it would
    // be an enumerable property of `window`.
    const statement = this.file.globalScript
      ? `typeof ${this.runtime}=="object"&&${this.runtime}.defineGlobals({${join(':')}});`
      : `var ${join('=')};`;
    this.edits.appendLeft(getFirstStatementOffset(this.program) as number, statement);
  }

  /** Every site passes through this before it is serialized. `node` is the function, class or call that it describes. */
  toOriginalSite<Site extends SiteNames>(site: Site, node: Node): Site {
    return this.file.toOriginalSite?.(site, node, this) ?? site;
  }

  getLocation(offset: number): SourceLocation {
    this.#lineStarts ??= [0, ...Array.from(this.code.matchAll(/\n/g), (match) => match.index + 1)];
    const line = this.#lineStarts.findLastIndex((start) => start <= offset);
    const location = { file: this.file.path, line: line + 1, column: offset - this.#lineStarts[line] + 1 };
    return this.file.toOriginalLocation?.(location) ?? location;
  }

  /**
   * Inserts `before` and `after` around a span. Wraps nest as their spans do, regardless of the order of the calls.
   * Of two around the same span, the earlier is the outer.
   */
  wrap({ start, end }: { start: number; end: number }, before: string, after: string): void {
    this.#wraps.push({ start, end, before, after, rank: WrapRank.expression });
  }

  /** As `wrap`, for a `before` that starts with a bracket, which would continue a previous line with no semicolon. */
  wrapExpression(node: Node, before: string, after: string): void {
    this.separateStatement(node);
    this.wrap(node, before, after);
  }

  /** If `node` is the start of an expression statement, prefixes that statement with `0,`. */
  separateStatement(node: Node): void {
    for (let ancestor = node.parent; ancestor?.start === node.start; ancestor = ancestor.parent) {
      if (ancestor.type === 'ExpressionStatement') this.#separatedStatements.add(ancestor);
    }
  }

  /** As `wrap`, but outside the other wraps of the same span. */
  wrapOutermost({ start, end }: { start: number; end: number }, before: string, after: string): void {
    this.#wraps.push({ start, end, before, after, rank: WrapRank.statement });
  }

  /** Inserts statements around a function's `body`, which becomes a block. Earlier calls are the outer. */
  wrapBody(body: Node, before: string, after: string): void {
    const outer = this.#bodies.get(body) ?? { before: '', after: '' };
    this.#bodies.set(body, { before: outer.before + before, after: after + outer.after });
  }

  /** Applies the wraps to `edits`. Call it once, after all passes. */
  applyWraps(): void {
    const wraps = this.#wraps.splice(0);
    for (const { start, end } of this.#separatedStatements) {
      wraps.push({ start, end, before: '0,', after: '', rank: WrapRank.statementPrefix });
    }
    for (const [body, { before, after }] of this.#bodies) {
      if (body.type !== 'BlockStatement') {
        wraps.push({
          start: body.start,
          end: body.end,
          before: `{${before}return `,
          after: `${after}}`,
          rank: WrapRank.functionBody,
        });
        continue;
      }
      // A directive prologue must stay first.
      const first = body.body.find((statement) => !('directive' in statement && statement.directive));
      if (first)
        wraps.push({
          start: first.start,
          end: body.end - 1,
          before: `;${before}`,
          after,
          rank: WrapRank.functionBody,
        });
    }
    for (const wrap of wraps.sort((a, b) => a.start - b.start || b.end - a.end || b.rank - a.rank)) {
      this.edits.appendRight(wrap.start, wrap.before).prependLeft(wrap.end, wrap.after);
    }
  }

  warn(offset: number, message: string): void {
    this.warnings.push({ message, location: this.getLocation(offset) });
  }

  /** Lists a cache at `offset` that was detected but cannot be instrumented. `reason` is a sentence. */
  skip(offset: number, reason: string): void {
    const { file, line } = this.getLocation(offset);
    this.skipped.push({ file, line, reason });
  }
}

/** Detects and instruments one source pattern. */
export interface Pass {
  /** A fast textual check. A file is parsed only if some pass returns true. */
  shouldParse(code: string, file: SourceFile): boolean;
  run(module: SourceModule): void;
}
