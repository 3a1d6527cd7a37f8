import type { SourceLocation } from '../../../runtime/protocol/index.js';
import { findResourceUrl } from './find-resource.js';
import { listResources } from './page-eval.js';

/** Opens a line of an original file in the Sources panel. False if DevTools does not know the file. */
export async function openLocation({ file, line, column }: SourceLocation): Promise<boolean> {
  const url = findResourceUrl(file, await listResources());
  if (url === undefined) return false;
  await new Promise<void>((resolve) =>
    chrome.devtools.panels.openResource(url, line - 1, column - 1, resolve),
  );
  return true;
}
