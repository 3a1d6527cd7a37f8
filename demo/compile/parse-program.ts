import { type Comment, type Program, parse } from 'acorn';
import type { Parser } from '../../runtime/transform/index.js';

/** Accepts a module, a sloppy script and a CommonJS module alike, and any mix of them. */
export function parseProgram(code: string, comments?: Comment[]): Program {
  const program = parse(code, {
    ecmaVersion: 'latest',
    locations: true,
    preserveParens: true,
    allowImportExportEverywhere: true,
    allowAwaitOutsideFunction: true,
    allowReturnOutsideFunction: true,
    onComment: comments,
  });
  if (program.body.some(({ type }) => /^(?:Import|Export)/.test(type))) program.sourceType = 'module';
  return program;
}

export const parseForTransform: Parser = (_path, code) => {
  const comments: Comment[] = [];
  // acorn and oxc-parser both produce ESTree, under type declarations of their own.
  return { program: parseProgram(code, comments), comments, errors: [] } as unknown as ReturnType<Parser>;
};
