import { serializeContent } from '../memoize/content-text.js';
import { isSerializable } from './serialization.js';

/**
 * Replaces each argument with undefined unless the `key` function returned it: as its result or, for a primitive,
 * inside its result. The other arguments may be credentials.
 *
 * @param keyText The content text of the result of the `key` function.
 */
export function redactArguments(args: readonly unknown[], keyText: string): unknown[] {
  const keyTokens = delimitTokens(keyText);
  return args.map((arg) =>
    isSerializable(arg) && keyTokens.includes(delimitTokens(serializeContent(arg))) ? arg : undefined,
  );
}

/** Puts a comma on both sides of each token of a content text, so that `12` does not match inside `123`. */
function delimitTokens(text: string): string {
  return `,${text.replaceAll('{', ',').replaceAll('}', ',').replaceAll('\n', ',')},`;
}
