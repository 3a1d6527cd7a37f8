// A bundler inlines Preact's ES modules under minified names, so its functions are recognized by their text.

import type { ReactApi } from '../../protocol/index.js';
import { analyzeScopes, type Binding } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import type { FunctionNode } from '../syntax.js';
import { findNameNode } from './components.js';

/** A property of Preact's hook state. Its build fixes these names. */
export const PREACT_HOOK_STATE: RegExp = /\.__H\b/;
const MAX_DEFINITION_LENGTH = 800;

/** The numbers are the hook types that Preact reports to its devtools. */
const DEFINITIONS: [ReactApi, RegExp][] = [
  ['useMemo', /^\{\s*\w+ [\w$]+\s*=\s*[\w$]+\((?:[\w$]+\+\+,\s*)?7\);\s*return [\w$]+\([\w$]+\.__H,/],
  ['useCallback', /^\{\s*return [\w$]+\s*=\s*8,\s*[\w$]+\(\(?(?:function\s*\(\)|\(\)\s*=>)/],
  ['memo', /shouldComponentUpdate[\s\S]*\.displayName\s*=\s*["'`]Memo\(/],
];

export function findPreactDefinitions({ code, program }: SourceModule): Map<Binding | undefined, ReactApi> {
  const definitions = new Map<Binding | undefined, ReactApi>();
  if (!PREACT_HOOK_STATE.test(code)) return definitions;
  const scopes = analyzeScopes(program);
  for (const fn of scopes.functions as FunctionNode[]) {
    if (!fn.body || fn.params.length !== 2 || fn.end - fn.start > MAX_DEFINITION_LENGTH) continue;
    const body = code.slice(fn.body.start, fn.body.end);
    const [api] = DEFINITIONS.find(([, pattern]) => pattern.test(body)) ?? [];
    const nameNode = api && findNameNode(fn);
    const binding = nameNode && scopes.getBinding(nameNode);
    if (api && binding) definitions.set(binding, api);
  }
  return definitions;
}
