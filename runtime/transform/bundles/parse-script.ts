// oxc-parser's native build cannot run in a browser. Meriyah reads JavaScript only, in under half of acorn's time.

import { type ESTree, type ParseError, parse } from 'meriyah';
import type { ParsedSource } from '../source-module.js';

const isImportOrExport = ({ type }: { type: string }): boolean => /^(?:Import|Export)/.test(type);

function parseAs(sourceType: 'module' | 'commonjs', code: string): ParsedSource {
  const comments: ESTree.Comment[] = [];
  const program = parse(code, {
    sourceType,
    ranges: { start: true, end: true },
    preserveParens: true,
    raw: true,
    next: true,
    webcompat: true,
    validateRegex: false,
    onComment: comments,
  });
  program.sourceType = program.body.some(isImportOrExport) ? 'module' : 'script';
  // Both parsers produce ESTree, under type declarations of their own.
  return { program, comments, errors: [] } as unknown as ParsedSource;
}

/** A `Parser` for a served script, whose response does not say whether it is a module. */
export function parseScript(_path: string, code: string): ParsedSource {
  try {
    return parseAs('module', code);
  } catch (moduleError) {
    try {
      return parseAs('commonjs', code);
    } catch (scriptError) {
      throw (scriptError as ParseError).start > (moduleError as ParseError).start ? scriptError : moduleError;
    }
  }
}
