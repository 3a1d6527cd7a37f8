import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import * as v from 'valibot';
import { Program } from './program.js';

export const LINK_PREFIX = 'code=';

const MAX_FRAGMENT_LENGTH = 100_000;
const MAX_DECODED_BYTES = 1_000_000;

/** Returns the URL fragment, without `#`, that carries `program`. A fragment is never sent to a server. */
export function encodeLink(program: Program): string {
  const bytes = strToU8(JSON.stringify(program));
  const fragment =
    LINK_PREFIX + deflateSync(bytes, { level: 9 }).toBase64({ alphabet: 'base64url', omitPadding: true });
  if (bytes.length > MAX_DECODED_BYTES || fragment.length > MAX_FRAGMENT_LENGTH)
    throw new RangeError('The code is too long for a link. Share it as a file instead.');
  return fragment;
}

export function decodeLink(fragment: string): Program {
  if (fragment.length > MAX_FRAGMENT_LENGTH)
    throw new RangeError(`This link is longer than ${MAX_FRAGMENT_LENGTH.toLocaleString('en')} characters.`);
  try {
    const bytes = Uint8Array.fromBase64(fragment.slice(LINK_PREFIX.length), { alphabet: 'base64url' });
    // Output beyond `out` is discarded, which leaves invalid JSON.
    return v.parse(
      Program,
      JSON.parse(strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_DECODED_BYTES) }))),
    );
  } catch (cause) {
    throw new Error(
      'The code in this link cannot be read. The link may have been cut off when it was copied.',
      { cause },
    );
  }
}
