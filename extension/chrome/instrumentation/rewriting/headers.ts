export interface Header {
  name: string;
  value: string;
}

/** These describe the original body, or would let a cache keep the transformed one. */
const STALE_HEADER =
  /^(?:content-(?:length|encoding|digest)|repr-digest|transfer-encoding|etag|last-modified|expires|cache-control|(?:x-)?sourcemap)$/i;

export function getHeader(headers: Header[], name: string): string | undefined {
  return headers.findLast((header) => header.name.toLowerCase() === name)?.value;
}

export function getCharset(headers: Header[]): string | undefined {
  return /;\s*charset="?([\w:.-]+)/i.exec(getHeader(headers, 'content-type') ?? '')?.[1];
}

/** Returns the headers of a response whose body is replaced. */
export function createReplacementHeaders(headers: Header[]): Header[] {
  return [
    ...headers.filter(({ name }) => !STALE_HEADER.test(name)),
    { name: 'Cache-Control', value: 'no-store' },
  ];
}
