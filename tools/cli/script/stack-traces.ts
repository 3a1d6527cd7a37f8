// Keeps stack traces as they are under plain Node. Node's source map support has to be on, or it would quote
// transformed code above an uncaught exception. But it also changes the format of frames, and applies the source
// maps of all other files. So frames are mapped here, unless the script itself turns the support on.
import { getSourceMapsSupport, SourceMap, type SourceMapping, setSourceMapsSupport } from 'node:module';
import type { TransformedFile } from './messages.js';

interface MappedFile {
  transformed: TransformedFile;
  sourceMap?: SourceMap;
}

/** By path, as a CommonJS frame names its file, and by URL, as an ES module's does. */
const mappedFiles = new Map<string, MappedFile>();

export function addSourceMap(path: string, url: string, transformed: TransformedFile): void {
  const file = { transformed };
  mappedFiles.set(path, file).set(url, file);
}

function getSourceMapJson({ source, sourceMap }: TransformedFile): string {
  return sourceMap ?? Buffer.from(source.slice(source.lastIndexOf(',') + 1), 'base64').toString();
}

function formatCallSite(site: NodeJS.CallSite): string {
  const text = String(site);
  const file = mappedFiles.get(site.getFileName?.() ?? '');
  if (!file) return text;
  file.sourceMap ??= new SourceMap(JSON.parse(getSourceMapJson(file.transformed)));
  const [line, column] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
  const entry: Partial<SourceMapping> = file.sourceMap.findEntry(line - 1, column - 1);
  const { originalLine = line - 1, originalColumn = column - 1 } = entry;
  const index = text.lastIndexOf(`:${line}:${column}`);
  if (index < 0) return text;
  return `${text.slice(0, index)}:${originalLine + 1}:${originalColumn + 1}${text.endsWith(')') ? ')' : ''}`;
}

/** Node's formatter prints a call site that has no file name as its string. */
function toVerbatimCallSite(site: NodeJS.CallSite): NodeJS.CallSite {
  const text = formatCallSite(site);
  return { getFileName: () => null, toString: () => text } as NodeJS.CallSite;
}

export function installStackTraceMapping(): void {
  if (process.sourceMapsEnabled) return;
  setSourceMapsSupport(true, { nodeModules: true });
  // Each later change of the setting replaces this object.
  const ownSupport = getSourceMapsSupport();
  const isOwnSupport = (): boolean => getSourceMapsSupport() === ownSupport;
  Object.defineProperty(process, 'sourceMapsEnabled', {
    get: () => !isOwnSupport() && getSourceMapsSupport().enabled,
  });
  const format = Error.prepareStackTrace;
  // Any other formatter is a preload's, and expects real call sites.
  if (format?.name !== 'ErrorPrepareStackTrace') return;
  Error.prepareStackTrace = (error, sites): unknown =>
    format(error, process.sourceMapsEnabled ? sites : sites.map(toVerbatimCallSite));
}
