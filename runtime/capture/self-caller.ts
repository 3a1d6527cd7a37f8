import type { Target } from '../cache/probe.js';
import { preserveRegExpStatics } from '../protocol/regexp-statics.js';
import { MAX_SOURCE_LENGTH, stripTextFromSource } from './function-source.js';
import { getFunctionName } from './values/reflection.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** A method's name creates no binding, so the same identifier in its body refers to another function. */
const METHOD = /^(?!(async\s+)?function\b|async\s*\()(async\s+)?\*?\s*[\w$]+\s*\(/;

/** Returns the name by which the source of `fn` calls itself, or undefined if it does not. */
export function findSelfCaller({ fn, metadata }: Target): string | undefined {
  // A hand-written table cannot be bypassed, and recursion in a dependency is not reported.
  if (!fn || metadata.kind !== 'function' || metadata.library === 'hand-written' || metadata.dependency)
    return undefined;
  return preserveRegExpStatics(() => findSelfCall(fn));
}

function findSelfCall(fn: object): string | undefined {
  const source = Function.prototype.toString.call(fn);
  const name = /^(?:async\s+)?function\s+([\w$]+)/.exec(source)?.[1] ?? getFunctionName(fn);
  if (source.length > MAX_SOURCE_LENGTH || !IDENTIFIER.test(name) || METHOD.test(source)) return undefined;
  if (!source.includes(name, source.indexOf('(') + 1)) return undefined;
  const code = stripTextFromSource(source.replace(/^(async\s+)?function\s*[\w$]*/, ''));
  const namePattern = `(?<![\\w$#]|[^.]\\.)${name.replaceAll('$', '\\$')}(?![\\w$])`;
  const parameters = code.slice(0, code.search(/\)|=>/));
  // A minifier can shadow the function's name inside its body.
  const declared = `\\b(function|const|let|var|class)\\s+${namePattern}|${namePattern}\\s*=(?!=)|${namePattern}\\s*\\([^()]*\\)\\s*\\{`;
  if (new RegExp(namePattern).test(parameters) || new RegExp(declared).test(code)) return undefined;
  const called = `${namePattern}\\s*(\\(|\\.(call|apply)\\()|\\.(map|flatMap|some|every|filter|forEach)\\(\\s*${namePattern}\\s*\\)`;
  if (!new RegExp(called).test(code)) return undefined;
  // esbuild appends a number to a shadowing name, and `keepNames` sets the original as the function's `name`.
  return name.replace(/\d+$/, '') === getFunctionName(fn) ? getFunctionName(fn) : name;
}
