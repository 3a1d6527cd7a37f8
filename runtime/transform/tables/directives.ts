import type { Node } from 'oxc-parser';
import type { SourceModule } from '../source-module.js';
import { contains } from '../syntax.js';

export const DIRECTIVE_PATTERN = /\blru-lens-(ignore|watch-all|watch)\b/;

export interface Directive {
  keyword: 'ignore' | 'watch' | 'watch-all';
  /** The offset of the comment. */
  offset: number;
  /** The statement, member or function after the comment. `fn` is the first function in it. */
  subject: Node | undefined;
  fn: Node | undefined;
}

/** Parses the `lru-lens-*` comments of `module`. */
export function parseDirectives(module: SourceModule, functions: Node[]): Directive[] {
  return module.comments.flatMap((comment, index): Directive[] => {
    const keyword = new RegExp(`^[\\s*]*${DIRECTIVE_PATTERN.source}`, 'm').exec(comment.value)?.[1] as
      | Directive['keyword']
      | undefined;
    if (!keyword) return [];
    const nextToken = /\S/g;
    let start = comment.start;
    for (let next = index; module.comments[next]?.start === start; next++) {
      nextToken.lastIndex = module.comments[next].end;
      start = nextToken.exec(module.code)?.index ?? module.code.length;
    }
    const fn = functions.find((candidate) => candidate.start >= start);
    let subject: Node | undefined;
    for (let node = fn; node?.parent && node.start >= start; node = node.parent) {
      if (node.start === start) subject = node;
    }
    return [{ keyword, offset: comment.start, subject, fn: subject && fn }];
  });
}

export function isIgnored(directives: Directive[], fn: Node): boolean {
  return directives.some(({ keyword, subject }) => keyword === 'ignore' && subject && contains(subject, fn));
}
