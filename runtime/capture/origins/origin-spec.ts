import type { Origin } from '../../protocol/causes.js';

/** What the transform knows of an expression. The marker receives the values of its root variables. */
export interface OriginSpec {
  origin: Origin;
  /** For each item of `origin.inputs`: the index of its root variable, then the property names that follow it. */
  paths: [root: number, ...names: string[]][];
  /** The expression is a call, which may also return a value that already exists. */
  isCall?: boolean;
  /** Its content follows from its inputs: it calls nothing and reads no property or reassigned variable. */
  isPure?: boolean;
}
