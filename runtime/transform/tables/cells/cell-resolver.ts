// Resolves the expressions that read, test and write a table cell, including through local variables that alias a row
// or a value.

import type { Node } from 'oxc-parser';
import { selectNodes } from '../../node-list.js';
import { isFunction, unwrap } from '../../syntax.js';
import type { FunctionBody } from '../function-body.js';
import type { PresenceTest } from './presence-tests.js';

export interface CellIndex {
  key: Node;
  /** True for `get(key)`, false for `[key]`. */
  isMap: boolean;
}

export interface Cell {
  /** The expression that evaluates to the table. */
  root: Node;
  steps: CellIndex[];
}

export interface Store {
  node: Node;
  cell: Cell;
  /** Absent for a deletion, and for an update such as `+=`. */
  value: Node | undefined;
  deletes: boolean;
  /** `value` is the function that computes the value, as in `getOrInsertComputed(key, measure)`. */
  isNamedCallback?: boolean;
  /** It modifies the cell's container in place, appends the cell to its row, or adds the key to a Set. */
  form?: 'fill' | 'append' | 'add';
}

/** Parses `object.name(...args)`. Returns undefined for any other node, and for a call with a spread argument. */
export function parseMethodCall(node: Node): { object: Node; name: string; args: Node[] } | undefined {
  if (node.type !== 'CallExpression' || node.arguments.some((arg) => arg.type === 'SpreadElement'))
    return undefined;
  const callee = unwrap(node.callee);
  if (callee.type !== 'MemberExpression' || callee.computed || callee.object.type === 'Super')
    return undefined;
  return { object: callee.object, name: callee.property.name, args: node.arguments };
}

const STORE_METHODS = new Set(['set', 'put', 'delete', 'getOrInsert', 'getOrInsertComputed']);

/** A syntactic check that accepts every node for which `CellResolver.getStore` may return a store. */
function mayBeStore(node: Node): boolean {
  switch (node.type) {
    case 'AssignmentExpression':
      return unwrap(node.left).type === 'MemberExpression';
    case 'UpdateExpression':
    case 'UnaryExpression':
      return unwrap(node.argument).type === 'MemberExpression';
    default:
      return STORE_METHODS.has(parseMethodCall(node)?.name ?? '');
  }
}

/** Matches `map.getOrInsert(key, value)` and `map.getOrInsertComputed(key, callback)`. */
export function isUpsert(node: Node): boolean {
  const call = parseMethodCall(node);
  return call?.args.length === 2 && (call.name === 'getOrInsert' || call.name === 'getOrInsertComputed');
}

/** Returns the last result of an inline callback, or else `callback` itself. */
function getCallbackResult(callback: Node): Node {
  const fn = unwrap(callback);
  if (!isFunction(fn) || !fn.body) return callback;
  const last = fn.body.type === 'BlockStatement' ? fn.body.body.at(-1) : undefined;
  return (last?.type === 'ReturnStatement' && last.argument) || fn.body;
}

export class CellResolver {
  readonly #resolvingAliases = new Set<unknown>();

  constructor(readonly body: FunctionBody) {}

  /** Returns the cell whose value `expression` evaluates to. */
  getReadCell(expression: Node): Cell | undefined {
    const node = unwrap(expression);
    switch (node.type) {
      case 'MemberExpression':
      case 'CallExpression':
        return this.getAccessedCell(node);
      case 'AssignmentExpression':
        return this.getReadCell(unwrap(node.left).type === 'Identifier' ? node.right : node.left);
      case 'LogicalExpression':
        return this.getReadCell(node.operator === '&&' ? node.right : node.left);
      case 'Identifier':
        return this.#resolveAlias(node);
      default:
        return undefined;
    }
  }

  /** Resolves `row[key]`, `row.at(key)` and `row.get(key)`. */
  protected getAccessedCell(node: Node): Cell | undefined {
    if (node.type === 'MemberExpression')
      return node.computed && node.object.type !== 'Super'
        ? this.appendIndex(node.object, node.property, false)
        : undefined;
    const call = parseMethodCall(node);
    // `at(-1)` is the top of a stack.
    if (call?.name === 'at' && call.args.length === 1 && call.args[0].type !== 'UnaryExpression')
      return this.appendIndex(call.object, call.args[0], false);
    const isRead = (call?.name === 'get' && call.args.length === 1) || isUpsert(node);
    return call && isRead ? this.appendIndex(call.object, call.args[0], true) : undefined;
  }

  /** A subclass may recognize a presence test that reads something other than the cell. */
  getIndirectTest(_node: Node): Omit<PresenceTest, 'node'> | undefined {
    return undefined;
  }

  /** Returns every write and deletion of a cell, including those in nested functions. */
  findStores(): Store[] {
    return selectNodes(this.body.body, mayBeStore).flatMap((node) => this.getStore(node) ?? []);
  }

  /** Returns the cell whose presence `expression` tests with `in`, `has` or `hasOwn`. */
  getTestedCell(expression: Node): Cell | undefined {
    const node = unwrap(expression);
    if (
      node.type === 'BinaryExpression' &&
      node.operator === 'in' &&
      node.left.type !== 'PrivateIdentifier'
    ) {
      return this.appendIndex(node.right, node.left, false);
    }
    if (node.type !== 'CallExpression') return undefined;
    const [first, second] = node.arguments;
    if (second && /hasOwn|^(Reflect|_)\.has$/i.test(this.body.getText(node.callee)))
      return this.appendIndex(first, second, false);
    const call = parseMethodCall(node);
    if (call?.args.length !== 1 || !/^has(OwnProperty)?$/.test(call.name)) return undefined;
    return this.appendIndex(call.object, first, call.name === 'has');
  }

  getStore(node: Node): Store | undefined {
    const store = (cell: Cell | undefined, value?: Node, deletes = false): Store | undefined =>
      cell && { node, cell, value, deletes };
    const resolveTarget = (left: Node): Cell | undefined =>
      unwrap(left).type === 'MemberExpression' ? this.getReadCell(left) : undefined;
    if (node.type === 'AssignmentExpression') {
      return store(resolveTarget(node.left), /^(\?\?|\|\|)?=$/.test(node.operator) ? node.right : undefined);
    }
    if (node.type === 'UpdateExpression') return store(resolveTarget(node.argument));
    if (node.type === 'UnaryExpression' && node.operator === 'delete')
      return store(resolveTarget(node.argument), undefined, true);
    const call = parseMethodCall(node);
    if (call && isUpsert(node)) {
      const value = call.name === 'getOrInsert' ? call.args[1] : getCallbackResult(call.args[1]);
      const isNamedCallback = call.name !== 'getOrInsert' && value === call.args[1];
      return {
        node,
        cell: this.appendIndex(call.object, call.args[0], true),
        value,
        deletes: false,
        isNamedCallback,
      };
    }
    const deletes = call?.name === 'delete' && call.args.length === 1;
    if (!call || !(deletes || (/^(set|put)$/.test(call.name) && call.args.length >= 2))) return undefined;
    return store(this.appendIndex(call.object, call.args[0], true), call.args[1], deletes);
  }

  /** Whether `a` and `b` have the same text, ignoring whitespace, and resolve to the same bindings. */
  isSameExpression(a: Node, b: Node): boolean {
    const [first, second] = [unwrap(a), unwrap(b)];
    const { scopes } = this.body;
    if (first.type === 'MemberExpression' && second.type === 'MemberExpression') {
      return (
        this.isSameExpression(first.object, second.object) &&
        this.isSameExpression(first.property, second.property)
      );
    }
    const getNormalizedText = (node: Node): string => this.body.getText(node).replace(/\s+/g, '');
    return (
      scopes.getBinding(first) === scopes.getBinding(second) &&
      getNormalizedText(first) === getNormalizedText(second)
    );
  }

  /** Whether `row` has the same root as `cell`, and its indexes are a prefix of those of `cell`. */
  isPrefixOf(row: Cell, cell: Cell): boolean {
    return (
      row.steps.length <= cell.steps.length &&
      this.isSameExpression(row.root, cell.root) &&
      row.steps.every(
        ({ key, isMap }, index) =>
          isMap === cell.steps[index].isMap && this.isSameExpression(key, cell.steps[index].key),
      )
    );
  }

  isSameCell(other: Cell | undefined, cell: Cell): boolean {
    return other?.steps.length === cell.steps.length && this.isPrefixOf(other, cell);
  }

  isSameTable(other: Cell, cell: Cell): boolean {
    return (
      other.steps.length === cell.steps.length &&
      other.steps.every(({ isMap }, index) => isMap === cell.steps[index].isMap) &&
      this.isSameExpression(other.root, cell.root)
    );
  }

  appendIndex(holder: Node, key: Node, isMap: boolean): Cell {
    const row = this.getReadCell(holder);
    return { root: row?.root ?? holder, steps: [...(row?.steps ?? []), { key, isMap }] };
  }

  /** Resolves a variable to the cell of its first assigned value, unless it is a cursor, as in `node = node[key]`. */
  #resolveAlias(node: Node): Cell | undefined {
    const binding = this.body.getLocalBinding(node);
    if (!binding || binding.kind === 'parameter' || this.#resolvingAliases.has(binding)) return undefined;
    const { declaration } = binding;
    if (declaration.type !== 'VariableDeclarator' || declaration.id.type !== 'Identifier') return undefined;
    const [first, ...later] = this.body.getAssignedValues(binding);
    if (!first || first.end > node.start || /^For(In|Of)/.test(declaration.parent?.parent?.type ?? ''))
      return undefined;
    this.#resolvingAliases.add(binding);
    const cell = this.getReadCell(first);
    const isAdvanced = later.some((value) => {
      const root = this.getReadCell(value)?.root;
      return root && this.body.getLocalBinding(root) === binding;
    });
    this.#resolvingAliases.delete(binding);
    return isAdvanced ? undefined : cell;
  }
}
