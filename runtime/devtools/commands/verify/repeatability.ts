// A second run of some correct functions gives another result: a search that marks what it has visited, a counter
// of ids, a random choice. Their source text is the only evidence that is available with and without the plugin.

import { MAX_SOURCE_LENGTH, stripTextFromSource } from '../../../capture/function-source.js';
import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';

const RANDOM_CALL = /\b(?:Math\.random|randomUUID|getRandomValues)(?=\()/;
/** A variable, or a field of `this`. */
const STATE_NAME = /(?<![\w$#]|[^.]\.)(?:this\.#?)?[A-Za-z_$][\w$]*/g;
const MEMBER = String.raw`(?:\.#?[\w$]+|\[(?:[^[\]]|\[[^[\]]*\])*\])`;
const ASSIGNMENT = String.raw`\s*(?:(?:[-+*/%^]|\|\|?|&&?|\?\?)?=(?![=>])|\+\+|--)`;
const MUTATING_CALL = String.raw`\.(?:add|set|delete|clear|push|pop|shift|unshift|splice)\(`;
/** Matches what follows a name that is modified. */
const WRITE_SUFFIX = new RegExp(`^${MEMBER}*(?:${ASSIGNMENT}|${MUTATING_CALL})`);
/** Matches what follows a name that is reassigned, which leaves the caller's argument as it is. */
const REASSIGNMENT_SUFFIX = new RegExp(`^(?:${ASSIGNMENT}|(?![.[]))`);
/** Matches what precedes an update whose value is used, as in `id: nextId++` and `return queue.pop()`. */
const VALUE_PREFIX = /(?:[=:[]|=>|\breturn|\$\{)\s*(?:\+\+|--)?$/;
const DECLARATION = /\b(?:const|let|var)\b[^;\n]*/g;
const DECLARED_NAME = /(?<=(?:const|let|var|[,{[])\s*)[\w$]+(?=\s*(?:[=,\]}]|of\b|in\b|$))/g;
const INNER_PARAMETERS = /[\w$]+(?=\s*=>)|\([^()]*\)(?=\s*=>)|\bfunction\b[^(]*\([^()]*\)/g;
/** The transform passes a hand-written table to these methods. Verify restores that table itself. */
const TABLE_OPERAND = /(?<=\.record(?:Write|Assignment)\()[\w$.#]+/g;
const WAIT = /\bawait\b|\.then\(/;
/** A plain call, a method of `this`, or the callback of `map`. */
const CALLEE_NAME = /(?<![\w$#]|(?<!this|\.)\.)[\w$#]+(?=\()|(?<=\.map\()[\w$]+(?=\))/g;
const CONTEXT_LENGTH = 200;

/** Returns why two runs of `fn` with equal arguments may differ although nothing else changed, if that is so. */
export function findUnrepeatableReason(fn: object): string | undefined {
  const source = Function.prototype.toString.call(fn);
  if (source.length > MAX_SOURCE_LENGTH) return undefined;
  return preserveRegExpStatics(() => {
    const code = stripTextFromSource(source);
    const randomCall = RANDOM_CALL.exec(code)?.[0];
    if (randomCall) return `The function calls ${randomCall}().`;
    const name = findModifiedInput(code);
    return name && `The function reads and modifies \`${name}\`, so a second run starts from another state.`;
  });
}

/** Whether the source of `fn` both waits for a promise and calls a function or a method that is named `name`. */
export function isAsyncRecursion(fn: object, name: string): boolean {
  const source = Function.prototype.toString.call(fn);
  if (source.length > MAX_SOURCE_LENGTH) return false;
  return preserveRegExpStatics(() => {
    const code = stripTextFromSource(source);
    const body = code.slice(code.search(/\)|=>/));
    return (
      WAIT.test(body) && body.matchAll(CALLEE_NAME).some(([callee]) => callee === name.split('.').at(-1))
    );
  });
}

/** Returns the name of an outer variable, a field or an argument that `code` both reads and modifies. */
function findModifiedInput(code: string): string | undefined {
  const bodyStart = code.search(/\)|=>/);
  const parameters = new Set(code.slice(0, bodyStart).match(STATE_NAME));
  const excluded = new Set([
    ...(code.match(DECLARATION) ?? []).flatMap((declaration) => declaration.match(DECLARED_NAME) ?? []),
    ...(code.slice(bodyStart).match(INNER_PARAMETERS) ?? []).flatMap((list) => list.match(STATE_NAME) ?? []),
    ...(code.match(TABLE_OPERAND) ?? []),
  ]);
  const [read, modified] = [new Set<string>(), new Set<string>()];
  for (const { 0: name, index } of code.matchAll(STATE_NAME)) {
    if (index < bodyStart || excluded.has(name)) continue;
    const prefix = code.slice(Math.max(0, index - CONTEXT_LENGTH), index);
    const suffix = code.slice(index + name.length, index + CONTEXT_LENGTH);
    const isWrite = WRITE_SUFFIX.test(suffix) || /(?:\+\+|--)$/.test(prefix);
    if (isWrite && !(parameters.has(name) && REASSIGNMENT_SUFFIX.test(suffix))) modified.add(name);
    if (!isWrite || VALUE_PREFIX.test(prefix)) read.add(name);
  }
  return [...modified].find((name) => read.has(name));
}
