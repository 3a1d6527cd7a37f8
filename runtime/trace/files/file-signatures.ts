import { TraceFileError } from './file-error.js';

/** The magic numbers of formats that are opened by mistake, each with its fix. */
const SIGNATURES: [magic: string, description: string][] = [
  ['PK\x03\x04', 'a zip archive or a spreadsheet. Extract it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Office document. Save it as CSV'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd. Decompress it first; only gzip is supported'],
  ['\xfd7zXZ', 'compressed with xz. Decompress it first; only gzip is supported'],
  ['BZh91AY', 'compressed with bzip2. Decompress it first; only gzip is supported'],
  ['\x1f\x8b', 'gzipped twice. Decompress it once first'],
  ['\xff\xfe\0\0', 'encoded in UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'encoded in UTF-32. Save it as UTF-8'],
  ['%PDF-', 'a PDF document, not a trace or a log'],
  ['\x89PNG', 'an image, not a trace or a log'],
  ['\xff\xd8\xff', 'an image, not a trace or a log'],
];

/** Throws if `head`, the first bytes of a file, has the signature of an unsupported format. */
export function checkFileSignature(head: Uint8Array): void {
  const text = String.fromCharCode(...head.subarray(0, 8));
  const match = SIGNATURES.find(([magic]) => text.startsWith(magic));
  if (match) throw new TraceFileError(`This file is ${match[1]}.`);
}
