import type { Node } from 'oxc-parser';
import { getPropertyName } from '../libraries/origin-resolver.js';
import type { Scopes } from '../scopes.js';
import type { SizeLimit } from './analysis/size-limit.js';
import type { StateVariable } from './analysis/state.js';

/** Whether code inserted at `location` can read `variable`. */
export function isReadableAt({ dependencies }: StateVariable, location: Node, scopes: Scopes): boolean {
  return dependencies.every((dependency) =>
    typeof dependency === 'string'
      ? isPrivateNameInScope(dependency, location)
      : scopes.resolveName(dependency.name, location) === dependency,
  );
}

function isPrivateNameInScope(name: string, location: Node): boolean {
  for (let node = location.parent; node; node = node.parent) {
    if (node.type !== 'ClassBody') continue;
    if (
      node.body.some(
        (member) =>
          'key' in member &&
          member.key.type === 'PrivateIdentifier' &&
          getPropertyName(member.key, false) === name,
      )
    )
      return true;
  }
  return false;
}

/**
 * Returns the source of a `RootReader`. It captures neither `this` nor a local variable, so that the method around it
 * needs no heap-allocated context.
 *
 * @param isReadable The reader returns undefined for the other variables.
 * @param prefix The prefix of its parameter names.
 */
export function formatRootReader(
  roots: StateVariable[],
  limit: SizeLimit | undefined,
  isReadable: (variable: StateVariable) => boolean,
  prefix: string,
): string {
  const [instance, index, read] = [`${prefix}o`, `${prefix}n`, `${prefix}r`];
  const format = (variable: StateVariable): string =>
    isReadable(variable) ? variable.format(instance, read) : 'void 0';
  const { capacity, factor } = limit ?? {};
  // Multiplying an object would call its `valueOf`.
  const scale = (value: string): string =>
    factor
      ? `(${index}=${value},typeof ${index}=="number"||typeof ${index}=="string"?${index}*${factor}:void 0)`
      : value;
  const last = typeof capacity === 'object' ? scale(format(capacity)) : (capacity ?? 'void 0');
  return `(${instance},${index},${read})=>${roots.map((root, position) => `${index}===${position}?${format(root)}:`).join('')}${last}`;
}
