// Exports a key or value to the user: as clipboard text, or as a global variable for the Console.

import { CallKey } from '../../cache/call-key.js';
import type { Target } from '../../cache/probe.js';
import type { ProxyPolicy } from '../../capture/values/open-proxy.js';
import { copyContent } from '../../memoize/copy-content.js';
import type { CopiedText, EntryPart } from '../../protocol/commands.js';
import { formatCopyText } from './copy-text.js';
import { requireAccessor, requireEntry } from './entries.js';

/** Returns the selected value, the key, or the arguments of a call. */
function getValues(target: Target, { key: id, of, path }: EntryPart): readonly unknown[] {
  const entry = requireEntry(target, id);
  if (of === 'key') return CallKey.is(entry.key) ? entry.key.args() : [entry.key];
  const { value, preview, locked } = requireAccessor(entry, path);
  // An accessor or a hole has no value.
  if (preview !== undefined) throw new Error(locked);
  return [value];
}

export function copyText(target: Target, part: EntryPart, policy: ProxyPolicy): CopiedText {
  return formatCopyText(getValues(target, part), policy);
}

/** Assigns the first unused global of temp1, temp2 and so on, as DevTools does. Several arguments become an array. */
export function storeAsGlobal(target: Target, part: EntryPart): { name: string } {
  let values = [...getValues(target, part)];
  // The cache compares calls with these objects, so the Console gets a copy.
  if (part.of === 'key' && target.metadata.keyMode === 'structural') values = copyContent(values);
  let number = 1;
  while (`temp${number}` in globalThis) number++;
  const name = `temp${number}`;
  if (!Reflect.set(globalThis, name, values.length === 1 ? values[0] : values)) {
    throw new Error('The global object is not extensible, so no variable can be added.');
  }
  return { name };
}
