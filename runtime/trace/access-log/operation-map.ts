import type { Operation } from './layout.js';

/** Inverts a table from each operation to its whitespace-separated names. */
export function createOperationMap(names: Partial<Record<Operation, string>>): Map<string, Operation> {
  return new Map(
    Object.entries(names).flatMap(([operation, list]) =>
      list.split(/\s+/).map((name) => [name, operation as Operation] as const),
    ),
  );
}
