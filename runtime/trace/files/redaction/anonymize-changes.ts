import { type ArgumentChange, readChanges } from '../../../protocol/argument-changes.js';

const OMITTED = '…';
/** A digit may belong to an id. */
const PROP_NAME = /^\.[A-Za-z_$]+(?=[.[]|$)/;

/** Reduces the `changes` of a React miss to which dependency or prop changed, and in which way. */
export function anonymizeReactChanges(field: string | undefined, hasProps: boolean): string | undefined {
  const changes = readChanges(field);
  if (changes === undefined) return undefined;
  const list = changes.list.map(({ type, argument, path, before, after, isFunction }): ArgumentChange => {
    const prop = (hasProps && PROP_NAME.exec(path)?.[0]) || '';
    return {
      type,
      argument,
      path: path === prop ? prop : `${prop}.${OMITTED}`,
      before: before && OMITTED,
      after: after && OMITTED,
      isFunction: isFunction === true || undefined,
    };
  });
  return JSON.stringify({ since: '', list, more: changes.more === true || undefined });
}
