import { isObject } from '../../cache/is-object.js';

/** About 20 MB. A list of arguments needs one node for each argument that follows the prefix that it shares. */
const MAX_NODES = 100_000;
/** A string argument counts as one more node for each so many characters. */
const CHARACTERS_PER_NODE = 100;

/** A prefix of an argument list, and what is known of the calls that had exactly those arguments. */
export class ArgumentNode {
  byPrimitive: Map<unknown, ArgumentNode> | undefined;
  byObject: WeakMap<object, ArgumentNode> | undefined;
  /** The number of the latest outermost call in which it was called, or 0. */
  run = 0;
  /** The number of the outermost call that `result` is from, or 0. */
  resultRun = 0;
  /** A primitive result itself. For an object, its digest if one was computed. */
  result: unknown;
  isObjectResult = false;
  digestCount = 0;
}

/** Maps argument lists to nodes, in bounded memory. It compares as a Map does, and holds objects weakly. */
export class ArgumentTrie {
  readonly #root = new ArgumentNode();
  #size = 0;

  /** Returns the node of `args`, which it adds if necessary. Undefined if they are new and the trie is full. */
  findOrAdd(args: readonly unknown[]): ArgumentNode | undefined {
    let node = this.#root;
    for (let index = 0; index < args.length; index++) {
      const argument = args[index];
      const child = isObject(argument) ? node.byObject?.get(argument) : node.byPrimitive?.get(argument);
      if (child === undefined && this.#size >= MAX_NODES) return undefined;
      node = child ?? this.#addChild(node, argument);
    }
    return node;
  }

  #addChild(parent: ArgumentNode, argument: unknown): ArgumentNode {
    const child = new ArgumentNode();
    if (isObject(argument)) parent.byObject = (parent.byObject ?? new WeakMap()).set(argument, child);
    else parent.byPrimitive = (parent.byPrimitive ?? new Map()).set(argument, child);
    this.#size += typeof argument === 'string' ? 1 + Math.floor(argument.length / CHARACTERS_PER_NODE) : 1;
    return child;
  }
}
