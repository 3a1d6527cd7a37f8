import { createWriteStream, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import {
  type Chunk,
  maskCredentials,
  type SerializeOptions,
  type TraceContent,
  writeHtml,
  writeTrace,
} from '../../runtime/trace/files/index.js';
import { toFileError } from './check-outputs.js';

async function saveChunks(path: string, chunks: Iterable<Chunk>): Promise<void> {
  function* iterateTexts(): Generator<string> {
    for (const { text } of chunks) if (text !== '') yield text;
  }
  const file = createWriteStream(path);
  try {
    await (path.endsWith('.gz') ? pipeline(iterateTexts, createGzip(), file) : pipeline(iterateTexts, file));
  } catch (error) {
    throw toFileError('write', path, error);
  }
}

export function saveTrace(path: string, content: TraceContent, options: SerializeOptions): Promise<void> {
  return saveChunks(path, writeTrace(content, options));
}

/** @param name The path of the input. The title omits its directories, since the page may be shared. */
export function saveHtml(
  path: string,
  content: TraceContent,
  name: string,
  options: SerializeOptions,
): Promise<void> {
  const root = dirname(createRequire(import.meta.url).resolve('lru-lens/package.json'));
  const viewer = readFileSync(join(root, 'dist/panel/viewer.js'), 'utf8');
  const title = options.anonymize ? 'Trace' : maskCredentials(basename(name));
  return saveChunks(path, writeHtml(writeTrace(content, options), title, viewer));
}
