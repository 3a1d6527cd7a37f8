// The hashes of Subresource Integrity and of a Content Security Policy, such as `sha256-47DEQpj8…=`.

const BIT_COUNTS = ['256', '384', '512'] as const;
const HASH = /^(sha-?(256|384|512))-([\w+/-]+)(={0,2})(?:\?.*)?$/i;
const HASH_IN_TEXT = /sha(?:256|384|512)-[\w+/-]{43,86}/g;

/** By the algorithm's bit count, the digest in base64 with no padding. */
export type Digests = Record<string, string>;

/** The digests of one script before and after it was changed. */
export interface DigestChange {
  before: Digests;
  after: Digests;
}

interface Hash {
  prefix: string;
  bitCount: string;
  digest: string;
  padding: string;
}

export async function computeDigests(content: string | Uint8Array<ArrayBuffer>): Promise<Digests> {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const computeEntry = async (bitCount: string): Promise<[string, string]> => [
    bitCount,
    new Uint8Array(await crypto.subtle.digest(`SHA-${bitCount}`, bytes)).toBase64({ omitPadding: true }),
  ];
  return Object.fromEntries(await Promise.all(BIT_COUNTS.map(computeEntry)));
}

function parseHash(text: string): Hash | undefined {
  const [, prefix, bitCount, digest, padding] = HASH.exec(text) ?? [];
  return prefix
    ? { prefix, bitCount, digest: digest.replaceAll('-', '+').replaceAll('_', '/'), padding }
    : undefined;
}

/**
 * Returns the hashes of the changed scripts whose originals `text` is the hash of. They are spelled as `text` is, so
 * that the browser accepts them only if it accepts `text`.
 */
export function getChangedHashes(text: string, changes: DigestChange[]): string[] {
  const hash = parseHash(text);
  if (!hash) return [];
  return changes
    .filter(({ before }) => before[hash.bitCount] === hash.digest)
    .map(({ after }) => `${hash.prefix}-${after[hash.bitCount]}${hash.padding}`);
}

const splitIntegrity = (integrity: string): string[] => integrity.split(/[\t\n\f\r ]+/).filter(Boolean);

/** Adds the changed script's hash to an `integrity` value that has the original's. Both then pass the check. */
export function updateIntegrity(integrity: string, change: DigestChange): string {
  return [integrity, ...splitIntegrity(integrity).flatMap((text) => getChangedHashes(text, [change]))].join(
    ' ',
  );
}

/** Whether a script passes the `integrity` check, in which only the strongest algorithm counts. */
export function passesIntegrity(integrity: string, digests: Digests): boolean {
  const hashes = splitIntegrity(integrity).flatMap((text) => parseHash(text) ?? []);
  const strongest = Math.max(...hashes.map(({ bitCount }) => Number(bitCount)));
  return (
    hashes.length === 0 ||
    hashes.some(({ bitCount, digest }) => Number(bitCount) === strongest && digests[bitCount] === digest)
  );
}

/** Returns the digests of the hashes that occur anywhere in `text`. A loader may use one as an `integrity` value. */
export function findDigestsInText(text: string): string[] {
  return (text.match(HASH_IN_TEXT) ?? []).flatMap((match) => parseHash(match)?.digest ?? []);
}
