// Makes a function report what it does, from its own frame. With `s` its site, `c` its call and `t` a temporary:
//
//   function f(n) { var c = typeof s == "object" && s.isEnabled && s.enter(n) && s.call(…), t; try {
//     if ((t = (n in memo), c ? (c.isHit = t, c.recordLookup(memo, n)) : typeof s == "object" && s.count(t, memo), t)) return …;
//     (t = memo[n] = f(n - 1), c && c.recordWrite(memo, n), t);
//     return (t = (memo[n]), c && c.recordReturn(t, 4), t);
//   } finally { c && c.exit() } }

import type { Node } from 'oxc-parser';
import { isAnonymousDefinition } from '../../call-rewriter.js';
import { unwrap } from '../../syntax.js';
import type { Store } from '../cells/cell-resolver.js';
import type { Guard, Lookup } from '../cells/lookups.js';
import type { FoundTable } from '../detection/find-table.js';
import type { Site } from '../site/describe-site.js';
import { AccessRewriter } from './access-rewriter.js';
import { DetachedRewriter } from './detached-rewriter.js';
import { canWrap, isAlwaysEvaluated } from './operands.js';

export class FunctionRewriter extends AccessRewriter {
  /** Instruments the function. If that is not possible, makes no edit and returns the reason. */
  apply(
    { cells, lookups, retries, stores, detached = [], callerKeyIndexes }: FoundTable,
    site: Site,
  ): string | undefined {
    const { module, name } = this;
    this.reportExits();
    let reason = callerKeyIndexes ? undefined : this.reportAccesses(lookups, retries, stores);
    const others = detached.map((accesses) => {
      const rewriter = new DetachedRewriter(module, accesses.cells, name, `${name}d`);
      reason ??= rewriter.reportAccesses(accesses.lookups, [], accesses.stores);
      return rewriter;
    });
    if (reason) return reason;
    if (site.selfVariable)
      this.wrap(cells.body.fn, `(${site.selfVariable}=>${site.selfVariable}=(0,`, '))()');
    this.applyEdits(
      `${name}.isEnabled&&${name}.enter(${site.args})&&${name}.call(${site.callArguments})`,
      this.variables,
    );
    for (const rewriter of others) rewriter.apply();
    return undefined;
  }

  #createCountReport(isHit: string, [root]: string[]): string {
    return `typeof ${this.name}=="object"&&${this.name}.count(${isHit},${root})`;
  }

  protected createLookupReport(isHit: string, operands: string[], passesWhen?: Guard['passesWhen']): string {
    const call = this.call;
    const forcedMiss = passesWhen
      ? `&&(${this.value}=${passesWhen === 'falsy' ? '!' : ''}${call}.forceMiss())`
      : '';
    return `(${call}?(${call}.isHit=${isHit},${call}.recordLookup(${operands})${forcedMiss}):${this.#createCountReport(isHit, operands)})`;
  }

  protected createStoreReport(operands: string[], { node, form }: Store): string {
    const { call } = this;
    const report = `${call}.${form === 'append' ? 'recordAppend' : 'recordWrite'}(${operands})`;
    // A typed array converts what is assigned to it, and the function may return only the converted value.
    return `${call}&&${node.type === 'AssignmentExpression' ? `(${call}.assigned=${this.value},${report})` : report}`;
  }

  /** `memo[n] ??= value` is a miss if it evaluates `value`. */
  protected reportAssignment(lookup: Lookup): boolean {
    const { node, cell, missBranch } = lookup;
    if (node.type === 'CallExpression') return this.#reportUpsert(lookup);
    const value = missBranch as Node;
    const operands = this.operands.getExpressions(cell, node, (part) => isAlwaysEvaluated(part, node));
    if (!operands || node.type !== 'AssignmentExpression') return false;
    // In counts-only mode the call variable is `false`. A miss sets it to 0, which saves a register in the frame.
    const call = this.call;
    this.reportAfter(
      node,
      `${call}?${call}.recordAssignment(${operands}):${call}===0||${this.#createCountReport('1', operands)}`,
    );
    const missed = `${call}?${call}.missedCell=[${operands}]:(${call}=0,typeof ${this.name}=="object"&&${this.name}.countMiss(${operands[0]}))`;
    const isSameCell = unwrap(node.left).type === 'MemberExpression';
    // Preserves the inferred function name in `name ??= () => {}`.
    const variable = this.cells.body.getText(unwrap(node.left));
    const [open, close] =
      !isSameCell && isAnonymousDefinition(value) ? [`{${variable}:`, `}.${variable}`] : ['', ''];
    this.wrap(value, `(${missed},${open}`, `${close})`);
    return true;
  }

  /** The runtime tests the cell just before `getOrInsertComputed` does. A wrapper around the callback would add a frame. */
  #reportUpsert({ node, cell, missBranch }: Lookup): boolean {
    const lastArgument = missBranch as Node;
    const operands = this.operands.getExpressions(cell, node, (part) => part.end <= lastArgument.start);
    if (!operands || !canWrap(node)) return false;
    const { name } = this;
    const presence = this.createVariable();
    this.reportAfter(node, `${presence}===false&&${this.call}&&${this.call}.recordWrite(${operands})`);
    const test = `${presence}=typeof ${name}=="object"?${name}.hasCell(${operands}):void 0`;
    this.reportAfter(
      lastArgument,
      `${test},${presence}===void 0||${this.createLookupReport(presence, operands)}`,
    );
    return true;
  }
}
