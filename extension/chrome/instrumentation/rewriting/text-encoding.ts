export type Bytes = Uint8Array<ArrayBuffer>;

export const BYTE_ORDER_MARK = '\uFEFF';

export const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

/** Returns the encoding that a byte order mark selects, or else the one that `label` names. */
export function findEncoding(bytes: Bytes, label: string | undefined): string | undefined {
  const start = bytes.subarray(0, 3).toHex();
  if (start === 'efbbbf') return 'utf-8';
  if (/^(?:fffe|feff)/.test(start)) return start.startsWith('fffe') ? 'utf-16le' : 'utf-16be';
  try {
    return label === undefined ? undefined : new TextDecoder(label).encoding;
  } catch {
    // The browser also ignores an unknown label.
    return undefined;
  }
}

/** Returns undefined if `bytes` are not valid in `encoding`. A byte order mark is kept. */
export function decodeStrictly(bytes: Bytes, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export const encodeUtf8AsBase64 = (text: string): string => new TextEncoder().encode(text).toBase64();
