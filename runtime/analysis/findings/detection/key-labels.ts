// Infers properties of a call's arguments from the labels in its key id.

import { getKeyParts, type KeyId, type KeyPart } from '../../../protocol/key-id.js';
import type { Call } from './call-stack.js';

const STRINGS = /"(?:[^"\\]|\\.)*"/g;
/** Matches `Point {`. A Map or a Set has its size before the brace, and a URL is data. */
const INSTANCE = /(?<![\w$])(?!URL(SearchParams)? )[A-Za-z_$][\w$]* \{/;
const ARRAY = /^(\[|\w*Array\()/;

export const isFunction = ({ label }: KeyPart): boolean => /^(ƒ|class) /.test(label);

/** Returns the label with its strings emptied, since their content could match any pattern. */
export const stripStrings = ({ label }: KeyPart): string => label.replace(STRINGS, '""');

/** Whether the argument is or contains a class instance, which even a structural key compares by identity. */
export const containsInstance = (part: KeyPart): boolean => INSTANCE.test(stripStrings(part));

/** Whether the call is `f(item, index, array)`, as when `f` is passed directly to `map`, `filter` or `forEach`. */
export function isArrayCallback(key: KeyId): boolean {
  const parts = getKeyParts(key);
  if (parts.length !== 3 || !/^\d+$/.test(parts[1].label) || !ARRAY.test(parts[2].label)) return false;
  const [item, , array] = parts;
  return array.label.includes('…') || array.label.includes(item.label);
}

/** The prefix of an object's label, up to its first value: `Node {val: ` or `[[`. */
const LABEL_PREFIX = /^(?:[\w$]+ )?\{[\w$]+: |^\[+/;

/**
 * Whether an argument is a subtree of one of the caller's arguments, as in a tree traversal. Two subtrees with
 * equal content are not one object that was created twice.
 */
export function isSubtreeCall(call: Call | undefined): boolean {
  if (!call?.caller || typeof call.key === 'number' || !/[[{]/.test(call.key)) return false;
  const callerParts = getKeyParts(call.caller.key);
  return getKeyParts(call.key).some(({ label }) => {
    const prefix = LABEL_PREFIX.exec(label)?.[0];
    return prefix !== undefined && callerParts.some((part) => part.label.includes(prefix, 1));
  });
}
