// A bundle has no imports to instrument, so it gets the transform that the extension applies to a served script.
import { hash } from 'node:crypto';
import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ScanReport } from '../../../runtime/protocol/index.js';
import {
  linkSourceMap,
  parseSourceMap,
  RUNTIME_NAME,
  type ServedSourceMap,
  toDataUrl,
  transformScript,
} from '../../../runtime/transform/bundles/index.js';
import { readSourceMap } from '../../plugin/host/compiled-source.js';
import { toPosixPath } from '../../plugin/host/own-files.js';
import type { LoadedFile, TransformedFile } from '../script/messages.js';

/** The transform names a file by its URL's path, so this returns a URL whose path is relative to the working directory. */
function toProjectUrl(url: string): string {
  // The map of an `eval` module of Next.js has an absolute path, which is resolved against the module's URL.
  if (!url.startsWith('file:///'))
    return url.replace(`webpack-internal://${toPosixPath(process.cwd())}/`, 'project:///');
  const path = toPosixPath(relative(process.cwd(), fileURLToPath(url)));
  return `project:///${path.split('/').map(encodeURIComponent).join('/')}`;
}

function loadSourceMap(source: string, path: string): ServedSourceMap | undefined {
  const map = readSourceMap(source, path);
  return map && parseSourceMap(JSON.stringify(map), pathToFileURL(path).href);
}

export function transformBundle(
  { path, source, format }: LoadedFile,
  scan: ScanReport,
): TransformedFile | undefined {
  const { output, skipped } = transformScript({
    code: source,
    url: pathToFileURL(path).href,
    id: hash('sha256', path + source).slice(0, 12),
    sourceMap: loadSourceMap(source, path),
    isReloadable: true,
    toDisplayUrl: toProjectUrl,
  });
  scan.skipped.push(...skipped);
  if (!output) return undefined;
  return {
    source: linkSourceMap(`${output.code}\n`, toDataUrl(output.sourceMap)),
    format,
    sourceMap: JSON.stringify(output.editMap),
    runtimeName: RUNTIME_NAME,
  };
}
