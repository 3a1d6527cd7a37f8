// `react-dom` has a megabyte of source and three statements to instrument, so its readable builds are edited unparsed.

import MagicString from 'magic-string';
import type { SourceFile } from '../source-module.js';
import { COMPONENT_CALL, formatRenderHooks } from './render-hooks.js';

const SIMPLE_MEMO_START = /\bfunction updateSimpleMemoComponent\(\s*current,\s+workInProgress,[^)]*\) \{/;
const COMPARISON = /\bshallowEqual\(prevProps, nextProps\) &&\s+current\.ref === workInProgress\.ref\b/;
const RUNTIME = '__lens';

/**
 * Returns the edits that `rendererPass` would make, or undefined for any other file.
 *
 * @param bindRuntime Returns statements that bind a name to the runtime.
 */
export function editReactDom(
  code: string,
  { dependency, globalScript }: SourceFile,
  bindRuntime: (name: string) => string,
): MagicString | undefined {
  const match = dependency === 'react-dom' && !globalScript && COMPARISON.exec(code);
  const start = match && SIMPLE_MEMO_START.exec(code);
  if (!match || !start || code.includes(RUNTIME)) return undefined;
  const edits = new MagicString(code);
  const call = COMPONENT_CALL.exec(code);
  if (call) {
    const [before, after] = formatRenderHooks(`${RUNTIME}.enterComponent`, RUNTIME, `${RUNTIME}Render`);
    edits.appendLeft(call.index, before).appendLeft(call.index + call[0].length, after);
  }
  // Nothing renders before the module's end, and the binding must not precede "use strict".
  return edits
    .appendLeft(start.index + start[0].length, `${RUNTIME}.reportSimpleMemo(current,workInProgress);`)
    .appendLeft(match.index, `${RUNTIME}.reportComparison(`)
    .appendLeft(match.index + match[0].length, ',current,workInProgress)')
    .append(`\n${bindRuntime(RUNTIME)}${RUNTIME}.registerRenderer();`);
}
