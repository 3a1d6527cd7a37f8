import type { Node } from 'oxc-parser';
import { analyzeScopes, type Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import {
  type CallNode,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  unwrap,
  walk,
} from '../syntax.js';
import { CallEditor } from './call-editor.js';
import {
  CACHE_NAME,
  getDecoratorLibrary,
  getRole,
  hasLibrarySpecifier,
  LIBRARY_REFERENCE,
  LOCAL_SPECIFIER,
  MEMOIZER_NAME,
  mayReferenceLibrary,
  type Role,
  SELECTOR_FACTORY_NAME,
  SELECTOR_NAME,
} from './catalog.js';
import { findOptionalOperand, isEscapingValue } from './expression-context.js';
import { LocalHelpers } from './helpers.js';
import { getInnerExpression, getLastName, OriginResolver } from './origin-resolver.js';
import { watchReExports } from './re-exports.js';
import { SiteFormatter } from './site-formatter.js';
import { formatUntestedArgument, type ImportedLibrary } from './versions.js';

type ClassNode = Extract<Node, { type: 'ClassDeclaration' | 'ClassExpression' }>;

/** Traverses one file and instruments its uses of libraries. */
export class LibraryFinder {
  readonly #module: SourceModule;
  readonly #scopes: Scopes;
  readonly #origins: OriginResolver;
  readonly #sites: SiteFormatter;
  readonly #editor: CallEditor;
  readonly #helpers: LocalHelpers;
  readonly #decoratingLibrary: string | undefined;

  constructor(module: SourceModule) {
    this.#module = module;
    this.#scopes = analyzeScopes(module.program);
    this.#decoratingLibrary = getDecoratorLibrary(module.code, module.file);
    this.#origins = new OriginResolver(this.#scopes, this.#decoratingLibrary);
    this.#sites = new SiteFormatter(module, this.#scopes);
    this.#editor = new CallEditor(module);
    this.#helpers = new LocalHelpers(this.#scopes, (call) => this.#mayCreateFunctionCache(call));
  }

  run(): void {
    const { program, file, code } = this.#module;
    const candidateOffsets = file.dependency === undefined ? undefined : this.#findCandidateOffsets();
    const mayHaveReferences = this.#decoratingLibrary !== undefined || hasLibrarySpecifier(code);
    walk(program, (node, type) => {
      if (candidateOffsets && isFunction(node) && !findEnclosingFunction(node))
        return candidateOffsets.some((offset) => offset >= node.start && offset < node.end);
      if (type !== 'Identifier' && type !== 'MemberExpression') this.#visitNode(node);
      else if (mayHaveReferences) this.#visitReference(node);
      return true;
    });
  }

  #visitNode(node: Node): void {
    switch (node.type) {
      case 'CallExpression':
      case 'NewExpression':
        this.#visitCall(node);
        break;
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.#visitClass(node);
        break;
      case 'Decorator':
        this.#visitDecorator(node.expression, node.parent);
        break;
      case 'ExportNamedDeclaration':
        watchReExports(node, this.#module, this.#origins, this.#sites);
    }
  }

  /** Returns the offsets of possible library uses. In a dependency, functions that contain none are skipped. */
  #findCandidateOffsets(): number[] {
    const imported = [...this.#scopes.top.bindings.values()].filter(
      ({ identifier }) => this.#getRole(identifier) || mayReferenceLibrary(this.#origins.resolve(identifier)),
    );
    return [
      ...imported.flatMap(({ references }) => references.map(({ start }) => start)),
      ...Array.from(this.#module.code.matchAll(LIBRARY_REFERENCE), ({ index }) => index),
    ];
  }

  #getRole(node: Node): Role | undefined {
    return getRole(this.#origins.resolve(node)) ?? this.#getInheritedRole(node, 0);
  }

  /** A class in this file inherits the role of its superclass. */
  #getInheritedRole(node: Node, depth: number): Role | undefined {
    let declared: Node | null | undefined = this.#scopes.getBinding(unwrap(node))?.declaration;
    if (declared?.type === 'VariableDeclarator') declared = declared.init;
    if (!declared || !('superClass' in declared) || !declared.superClass || depth > 8) return undefined;
    return (
      getRole(this.#origins.resolve(declared.superClass)) ??
      this.#getInheritedRole(declared.superClass, depth + 1)
    );
  }

  #visitCall(call: CallNode): void {
    if (call.parent?.type === 'Decorator') return;
    const role = this.#getRole(call.callee);
    const optional = findOptionalOperand(call);
    if (optional) this.#visitOptionalCall(call, role, optional);
    else if (role === undefined) this.#visitUnresolvedCall(call);
    else if (role.type === 'cache') this.#wrapCache(call, role.imported);
    else if (role.type === 'query') this.#wrapQuery(call.callee, role.imported);
    else if (role.type === 'own') {
      if (!/^(memoized|observeMemoizer)$/.test(role.name))
        this.#editor.attachSite(call, 'enterOwnSite', this.#formatCallSite(call));
    } else if (
      role.type !== 'decorator' &&
      call.type === 'CallExpression' &&
      !this.#isObservedManually(call)
    ) {
      if (role.type === 'watched' || !role.isFactory)
        this.#editor.attachSite(call, 'enterSite', this.#formatCallSite(call));
      if (role.type === 'memoizer') this.#wrapMemoizer(call.callee, role);
      if (this.#decoratingLibrary) this.#getBoundMember(call.arguments[0]);
    }
  }

  /** In a library's decorator, as in `memoize(member.bind(instance))`. */
  #getBoundMember(argument: Node | undefined): void {
    if (argument?.type !== 'CallExpression' || argument.callee.type !== 'MemberExpression') return;
    const { object } = argument.callee;
    if (object.type === 'Identifier' && getLastName(argument.callee) === 'bind')
      this.#editor.wrap(argument, 'inheritSite', object.name);
  }

  /** A wrap ends an optional chain, so the call must be the last link, and the null check is made explicit. */
  #visitOptionalCall(call: CallNode, role: Role | undefined, optional: Node): void {
    if (call.parent?.type !== 'ChainExpression') return;
    if (role?.type === 'cache') this.#wrapCache(call, role.imported);
    const tested = this.#module.code.slice(optional.start, optional.end);
    if (role?.type !== 'memoizer' || !/^[\w$.?]+$/.test(tested)) return;
    this.#editor.attachSite(call, 'enterSite', this.#formatCallSite(call));
    this.#module.wrap(
      call,
      `${tested}==null?void ${this.#module.getRuntimeFunction('enterSite', call)}({}):`,
      '',
    );
    this.#wrapMemoizer(call.callee, role);
  }

  #formatCallSite(call: CallNode): string {
    const names = [getLastName(call.callee), ...(this.#origins.resolve(call.callee)?.path ?? [])];
    return this.#sites.formatCall(call, /Selector/.test(names.join()));
  }

  /** @param role Undefined where the import is in another file. */
  #wrapMemoizer(memoizer: Node, role: Extract<Role, { type: 'memoizer' }> | undefined): void {
    const untested = formatUntestedArgument(this.#module.file, role?.imported);
    const id = JSON.stringify(role?.id) ?? 'void 0';
    this.#editor.wrap(memoizer, 'watchMemoizer', id, this.#sites.formatLocation(memoizer), ...untested);
  }

  #wrapCache(call: CallNode, imported?: ImportedLibrary): void {
    if (this.#isObservedManually(call)) return;
    this.#editor.wrap(
      call,
      'watchCache',
      ...this.#formatCacheArguments(this.#sites.formatCache(call), imported),
    );
  }

  /** Returns the arguments of `watchCache` that follow the instance. */
  #formatCacheArguments(site: string, imported: ImportedLibrary | undefined): string[] {
    const untested = formatUntestedArgument(this.#module.file, imported);
    return untested.length > 0
      ? [site, JSON.stringify(imported?.library.name) ?? 'void 0', ...untested]
      : [site];
  }

  /** The pass-through wrapper of an untested version cannot distinguish a query from a call by itself. */
  #wrapQuery(query: Node, imported: ImportedLibrary): void {
    if (formatUntestedArgument(this.#module.file, imported).length > 0)
      this.#editor.wrap(query, 'excludeFromCounts');
  }

  /** Instruments a call whose callee is named like a library's export, but comes from another file or a parameter. */
  #visitUnresolvedCall(call: CallNode): void {
    const origin = this.#origins.resolve(call.callee);
    const callee = getInnerExpression(call.callee);
    const names = [getLastName(callee), origin?.path.at(-1) ?? origin?.specifier.split('/').at(-1)];
    if (call.type === 'NewExpression') {
      if (!origin || !names.some((name) => CACHE_NAME.test(name ?? ''))) return;
      this.#wrapCache(call);
      this.#editor.attachSite(call, 'enterOwnSite', this.#formatCallSite(call));
      return;
    }
    const isProduct =
      callee.type === 'CallExpression' && MEMOIZER_NAME.test(getLastName(callee.callee) ?? '');
    const isTyped = names[0] === 'withTypes' && MEMOIZER_NAME.test(origin?.path.at(-2) ?? '');
    if (isTyped && callee.type === 'MemberExpression') {
      if (!getRole(this.#origins.resolve(callee.object))) this.#wrapMemoizer(callee.object, undefined);
    }
    const isFromOwnFile =
      origin && LOCAL_SPECIFIER.test(origin.specifier) && this.#createsTopLevelFunction(call);
    const mayBeMemoizer =
      call.arguments.length > 0 &&
      (isProduct || isFromOwnFile || names.some((name) => MEMOIZER_NAME.test(name ?? '')));
    if (!(mayBeMemoizer || this.#isHelperCall(call)) || this.#isObservedManually(call)) return;
    this.#editor.attachSite(
      call,
      'enterSite',
      this.#sites.formatHelperCall(call, origin?.path.at(-1) ?? names[0]),
    );
    if (!mayBeMemoizer) return;
    // Wrapping a method would lose its `this`.
    const method = unwrap(call.callee);
    if (method.type !== 'MemberExpression' || this.#isModule(method.object))
      this.#wrapMemoizer(call.callee, undefined);
  }

  #mayCreateFunctionCache(call: CallNode): boolean {
    const role = this.#getRole(call.callee);
    if (role) return role.type === 'memoizer' || role.type === 'watched' || role.type === 'own';
    const name = getLastName(getInnerExpression(call.callee)) ?? '';
    // A name such as `memoizedFib` is that of a memoizer's result.
    return MEMOIZER_NAME.test(name.replace(/memoi[sz]ed/gi, ''));
  }

  /** The body of a helper in another file is unknown, so the names in its call identify it. */
  #isHelperCall(call: CallNode): boolean {
    const origin = this.#origins.resolve(call.callee);
    if (!origin) return this.#helpers.isHelperCall(call);
    if (!LOCAL_SPECIFIER.test(origin.specifier)) return false;
    if (SELECTOR_FACTORY_NAME.test(getLastName(getInnerExpression(call.callee)) ?? '')) return true;
    const { parent } = getOutermostWrapper(call);
    if (parent?.type !== 'VariableDeclarator' || findEnclosingFunction(call)) return false;
    return (
      SELECTOR_NAME.test(getLastName(parent.id) ?? '') ||
      call.arguments.some((argument) => isFunction(unwrap(argument)))
    );
  }

  /** Matches `const total = cached((rows) => …)` at the top level of an application file. */
  #createsTopLevelFunction(call: CallNode): boolean {
    const [first] = call.arguments;
    const isHeld =
      getOutermostWrapper(call).parent?.type === 'VariableDeclarator' && !findEnclosingFunction(call);
    return isHeld && this.#module.file.dependency === undefined && isFunction(first && unwrap(first));
  }

  /** Whether `node` is an imported namespace, or the lodash global. */
  #isModule(node: Node): boolean {
    const binding = this.#scopes.getBinding(node);
    if (binding) return binding.declaration.type === 'ImportNamespaceSpecifier';
    return node.type === 'Identifier' && node.name === '_';
  }

  #visitReference(node: Node): void {
    const outer = getOutermostWrapper(node);
    if (!isEscapingValue(outer)) return;
    const role = getRole(this.#origins.resolve(node));
    if (role?.type !== 'memoizer' && role?.type !== 'query') return;
    const { parent } = outer;
    if (parent?.type === 'Property' && parent.shorthand) {
      this.#module.edits.appendLeft(node.start, `${getLastName(node)}:`);
    }
    if (role.type === 'query') this.#wrapQuery(outer, role.imported);
    else this.#wrapMemoizer(outer, role);
  }

  /** Whether the application passes the result to `observe`, whose name and options then take precedence. */
  #isObservedManually(call: Node): boolean {
    const { parent } = getOutermostWrapper(call);
    const holder = parent?.type === 'VariableDeclarator' ? this.#scopes.getBinding(parent.id) : undefined;
    return [call, ...(holder?.references ?? [])].some((use) => {
      const user = getOutermostWrapper(use).parent;
      const role = user?.type === 'CallExpression' ? getRole(this.#origins.resolve(user.callee)) : undefined;
      return role?.type === 'own' && role.name === 'observe';
    });
  }

  /** Instruments the constructor of a cache subclass that other files may instantiate. */
  #visitClass(node: ClassNode): void {
    const role = node.superClass && this.#getRole(node.superClass);
    if (role?.type !== 'cache') return;
    const holder = node.parent?.type === 'VariableDeclarator' ? node.parent.id : node.id;
    const uses = (holder && this.#scopes.getBinding(holder)?.references) ?? [];
    const isInstantiatedLocally =
      uses.length > 0 && uses.every((use) => /^(New|Binary|Class)/.test(use.parent?.type ?? ''));
    if (isInstantiatedLocally && !node.parent?.type.startsWith('Export')) return;
    const { edits } = this.#module;
    const site = this.#sites.formatCache(node, (holder && getLastName(holder)) ?? undefined);
    const own = node.body.body.find(
      (candidate) =>
        candidate.type === 'MethodDefinition' && candidate.kind === 'constructor' && candidate.value.body,
    );
    const watch = `${this.#module.getRuntimeFunction('watchCache', node.body)}(this, ${this.#formatCacheArguments(site, role.imported).join(', ')});`;
    if (own) edits.appendRight(own.end - 1, `;${watch}`);
    else edits.appendLeft(node.body.start + 1, `constructor(...args) { super(...args); ${watch} }`);
  }

  #visitDecorator(expression: Node, member: Node | null | undefined): void {
    const role = getRole(
      this.#origins.resolve(expression.type === 'CallExpression' ? expression.callee : expression),
    );
    const isOwn = role?.type === 'own' && role.name === 'memoized';
    if (!isOwn && role?.type !== 'decorator') return;
    const site = isOwn
      ? this.#sites.formatLocation(expression)
      : this.#sites.formatMethod(expression, member);
    this.#module.wrap(expression, `${this.#module.runtime}.withMemberSite(`, `, ${site})`);
  }
}
