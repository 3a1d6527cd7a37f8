// Reports accesses to the `TableSite` itself, for code that has no call of the table's function at hand: the partner
// that stores its results, and the callers that make its lookups.

import type { Node } from 'oxc-parser';
import type { Lookup } from '../cells/lookups.js';
import { AccessRewriter } from './access-rewriter.js';
import { isAlwaysEvaluated } from './operands.js';

export class DetachedRewriter extends AccessRewriter {
  apply(): void {
    this.module.wrapBody(this.cells.body.body, `var ${[this.value, ...this.variables]};`, '');
    this.applyWraps();
  }

  protected createLookupReport(isHit: string, operands: string[]): string {
    return `(typeof ${this.name}=="object"&&${this.name}.recordCallerLookup(${isHit},${operands}))`;
  }

  protected createStoreReport(operands: string[]): string {
    return `(typeof ${this.name}=="object"&&${this.name}.recordWrite(${operands}))`;
  }

  protected reportAssignment({ node, cell, missBranch }: Lookup): boolean {
    const operands = this.operands.getExpressions(cell, node, (part) => isAlwaysEvaluated(part, node));
    if (!operands) return false;
    const hasMissed = this.createVariable();
    const [hit, miss] = ['1', '0'].map((isHit) => this.createLookupReport(isHit, operands));
    this.reportAfter(node, `${hasMissed}?${this.createStoreReport(operands)}:${hit}`);
    this.wrap(node, `(${hasMissed}=0,`, ')');
    this.wrap(missBranch as Node, `(${hasMissed}=1,${miss},`, ')');
    return true;
  }
}
