import type { Node } from 'oxc-parser';
import type { SourceModule } from '../source-module.js';
import type { CallNode } from '../syntax.js';

/** The edits of the libraries pass. Edit an outer node before its descendants. */
export class CallEditor {
  constructor(readonly module: SourceModule) {}

  /** Passes the value of `node` through the runtime function `name`. */
  wrap(node: Node, name: string, ...args: string[]): void {
    const { module } = this;
    // The space separates the inserted text from a keyword in minified code, as in `return(0,a.b)(c)`.
    const before = ` ${module.getRuntimeFunction(name, node)}(`;
    module.wrapExpression(node, before, `${args.map((arg) => `, ${arg}`).join('')})`);
  }

  /** Makes `site` available to the runtime for the duration of `call`. */
  attachSite(call: CallNode, name: 'enterSite' | 'enterOwnSite', site: string): void {
    const { edits, code } = this.module;
    this.wrap(call, 'exitSite');
    const opening = `...${this.module.getRuntimeFunction(name, call, '(_,...a)=>a')}(${site}`;
    const [first] = call.arguments;
    if (first) {
      edits.appendLeft(first.start, `${opening}, `);
      edits.appendRight(call.end - 1, ')');
    } else if (code[call.end - 1] === ')' && call.callee.end < call.end) {
      edits.appendRight(call.end - 1, `${opening})`);
    } else this.module.wrap(call, '', `(${opening}))`);
  }
}
