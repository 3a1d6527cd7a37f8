// Inserts a report after each lookup and store. A subclass decides what receives the reports.

import type { Node } from 'oxc-parser';
import { CallRewriter, getOpeningParenthesis } from '../../call-rewriter.js';
import type { SourceModule } from '../../source-module.js';
import { contains } from '../../syntax.js';
import type { CellResolver, Store } from '../cells/cell-resolver.js';
import { findLookupCondition, getLogicalOperands, type LookupCondition } from '../cells/lookup-condition.js';
import type { Guard, Lookup } from '../cells/lookups.js';
import { findPresenceTests } from '../cells/presence-tests.js';
import { canWrap, isAlwaysEvaluated, Operands } from './operands.js';

const CONDITIONAL_INDEX =
  'an index expression of its lookup is evaluated conditionally. Assign the index to a variable before the lookup';

export abstract class AccessRewriter extends CallRewriter {
  protected readonly operands: Operands;
  readonly #variables: string[] = [];

  /**
   * @param name The variable that holds the `TableSite`.
   * @param prefix The prefix of the inserted local variables.
   */
  constructor(
    module: SourceModule,
    readonly cells: CellResolver,
    name: string,
    readonly prefix: string = name,
  ) {
    super(module, cells.body, name);
    this.operands = new Operands(cells.body, name, prefix);
  }

  /** @param passesWhen Set if the temporary alone decides the branch, so that Verify can make it miss. */
  protected abstract createLookupReport(
    isHit: string,
    operands: string[],
    passesWhen?: Guard['passesWhen'],
  ): string;

  protected abstract createStoreReport(operands: string[], store: Store): string;

  /** Reports a lookup that is also a store. Returns false if that is not possible. */
  protected abstract reportAssignment(lookup: Lookup): boolean;

  /** Collects the edits, and applies none. Returns the reason if a lookup cannot be reported. */
  reportAccesses(lookups: Lookup[], retries: Lookup[], stores: Store[]): string | undefined {
    for (const lookup of retries.length > 0 && this.#reportRetries([...lookups, ...retries]) ? [] : lookups)
      if (!(lookup.guards.length > 0 ? this.#reportGuards(lookup) : this.reportAssignment(lookup)))
        return CONDITIONAL_INDEX;
    for (const store of stores) {
      const { node, cell, form } = store;
      // A container that is filled in place is reported when its miss returns.
      if (form === 'fill' || lookups.some((lookup) => lookup.node === node) || !canWrap(node)) continue;
      const target = form === 'append' ? { ...cell, steps: cell.steps.slice(0, -1) } : cell;
      const operands = this.operands.getExpressions(target, node, (part) => isAlwaysEvaluated(part, node));
      if (operands) this.reportAfter(node, this.createStoreReport(operands, store));
    }
    for (const [node, temporary] of this.operands.captured)
      this.wrap(node, `(${temporary}=${getOpeningParenthesis(node)}`, '))');
    return undefined;
  }

  /** The local variables that the collected edits use. */
  protected get variables(): string[] {
    return [...this.#variables, ...this.operands.temporaries.values()];
  }

  protected createVariable(): string {
    const variable = `${this.prefix}a${this.#variables.length}`;
    this.#variables.push(variable);
    return variable;
  }

  #reportGuards({ guards, cell }: Lookup): boolean {
    const { cells } = this;
    // The lookup is reported at the first condition that tests the table and has all indexes available.
    for (const [first, guard] of guards.entries()) {
      const parts = getGuardOperands(guard);
      for (const [position, part] of parts.entries()) {
        const presenceTest = findPresenceTests(cells, part).find((candidate) =>
          cells.isPrefixOf(candidate.cell, cell),
        );
        if (!presenceTest) continue;
        const own = {
          root: presenceTest.cell.root,
          steps: cell.steps.map((step, index) => presenceTest.cell.steps[index] ?? step),
        };
        const inner =
          guard.passesWhen === 'defined'
            ? undefined
            : findLookupCondition(cells, cell, part, guard.passesWhen === 'truthy');
        const operands = this.operands.getExpressions(own, part, (node) =>
          isAlwaysEvaluated(node, inner?.first ?? part),
        );
        if (!operands) continue;
        const presence = inner && this.#capturePresence(inner);
        // If the test reads an alias variable, the table was accessed before any earlier operand.
        const from = contains(part, (presenceTest.cell.steps.at(-1) ?? own.steps[0]).key) ? position : 0;
        for (const candidate of guards.slice(first)) {
          const passes = { truthy: this.value, falsy: `!${this.value}`, defined: `${this.value}!=null` }[
            candidate.passesWhen
          ];
          const isHit = presence ? `${presence}&&${passes}` : passes;
          const lookupReport =
            candidate === guards.at(-1)
              ? this.createLookupReport(isHit, operands, presence ? undefined : candidate.passesWhen)
              : `${passes}||${this.createLookupReport('0', operands)}`;
          const report = presence ? `${presence}===void 0||${lookupReport}` : lookupReport;
          this.reportAfter(
            candidate === guard && from > 0 ? part : candidate.test,
            report,
            candidate.test.end,
          );
        }
        return true;
      }
    }
    return false;
  }

  /** Returns a variable that records whether the cell was filled. It stays undefined if the call skips the lookup. */
  #capturePresence({ first, end, filledWhen }: LookupCondition): string {
    const presence = this.createVariable();
    this.reportAfter(first, `${presence}=${filledWhen ? '!!' : '!'}${this.value}`, end);
    return presence;
  }

  /** Reports a hit at whichever lookup succeeds, or else a miss for the first key. */
  #reportRetries(lookups: Lookup[]): boolean {
    const tests = lookups.map(({ guards }) => guards[0].test);
    const getOperands = (position: number, reportedAt: number): string[] | undefined =>
      this.operands.getExpressions(lookups[position].cell, tests[reportedAt], (node) =>
        isAlwaysEvaluated(node, tests[position]),
      );
    const hits = lookups.map((_, position) => getOperands(position, position));
    const miss = getOperands(0, lookups.length - 1);
    if (!miss || hits.includes(undefined)) return false;
    hits.forEach((operands, position) => {
      const otherwise = position === hits.length - 1 ? this.createLookupReport('0', miss) : '0';
      this.reportAfter(
        tests[position],
        `${this.value}?${this.createLookupReport('1', operands as string[])}:${otherwise}`,
      );
    });
    return true;
  }
}

/**
 * Splits a condition at `&&`, or at `||` if a hit makes it false. Operands before the presence test may skip the
 * lookup.
 */
function getGuardOperands({ test, passesWhen }: Guard): Node[] {
  return getLogicalOperands(test, { truthy: '&&', falsy: '||', defined: '' }[passesWhen]);
}
