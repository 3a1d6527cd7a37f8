// The runtime reads which fiber is rendering from React's module, to tell StrictMode's repeats from other renders.

import type { Node } from 'oxc-parser';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { unwrap } from '../syntax.js';

/** `react`, or its URL at a CDN. */
const REACT_SPECIFIER = /(?:^|[/:])react(?:@[^/]+)?(?:[?/]|\.m?js|$)(?!jsx)/;
const UNKNOWN = '0';

/** Formats expressions for the module that exports a hook. Evaluating one has no side effect. */
export class ProviderFormatter {
  readonly #module: SourceModule;
  readonly #namespaces = new Map<Node, string>();

  constructor(module: SourceModule) {
    this.#module = module;
  }

  /** @param location The node at which the expression is evaluated. */
  format(provider: Node | undefined, location: Node): string {
    return (provider && this.#formatNode(unwrap(provider), location)) ?? UNKNOWN;
  }

  /** Registers React from a module that passes its hooks on, since their callers cannot name it. */
  registerReexports(): void {
    const module = this.#module;
    const declaration = module.program.body.find((statement) => {
      if (!('source' in statement) || statement.source?.value !== 'react') return false;
      const text = module.code.slice(statement.start, statement.end);
      return statement.type === 'ExportAllDeclaration'
        ? statement.exportKind !== 'type'
        : /^\w+(?! type\b).*\buse(?:Memo|Callback)\b/s.test(text);
    });
    if (declaration === undefined) return;
    const registration = `${module.runtime}.registerReact(${this.#importNamespace(declaration, 'react')})`;
    module.declareVariables([[module.createUniqueName('__lensExports'), registration]]);
  }

  #formatNode(node: Node, location: Node): string | undefined {
    const { code, program } = this.#module;
    const scopes = analyzeScopes(program);
    switch (node.type) {
      case 'ImportDeclaration':
        return REACT_SPECIFIER.test(node.source.value)
          ? this.#importNamespace(node, node.source.value)
          : undefined;
      case 'Identifier':
        return scopes.resolveName(node.name, location) === scopes.getBinding(node) ? node.name : undefined;
      case 'MemberExpression': {
        const object = this.#formatNode(unwrap(node.object), location);
        const suffix = code.slice(node.object.end, node.end);
        return object && /^(?:\.(?:default|React|a)|\[["']default["']\])$/.test(suffix)
          ? object + suffix
          : undefined;
      }
      case 'CallExpression': {
        const callee = this.#formatNode(node.callee, location);
        const text = code.slice(node.start, node.end);
        // webpack reads the default export of a CommonJS module through a function.
        const isDefaultGetter = node.arguments.length === 0 && /default$/.test(callee ?? '');
        return callee && (isDefaultGetter || /^require\(["']react["']\)$/.test(text)) ? text : undefined;
      }
      default:
        return undefined;
    }
  }

  #importNamespace(declaration: Node, specifier: string): string {
    return this.#namespaces.getOrInsertComputed(declaration, () => {
      const name = this.#module.createUniqueName(`__lensReact${this.#namespaces.size}_`);
      this.#module.wrapOutermost(declaration, `import * as ${name} from ${JSON.stringify(specifier)};`, '');
      return name;
    });
  }
}
