import type { CacheDescriptor, SourceLocation } from '../../../../runtime/protocol/index.js';
import { getHost } from '../../model/stores/host.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { copyText } from '../../ui/components/clipboard.js';
import { formatLocation } from '../../ui/format/location-text.js';
import { hasFunction } from '../editing/editing-store.js';
import { getErrorMessage, sendCommand } from '../editing/page-commands.js';
import { showNotice } from '../notice/notice-store.js';

const SOURCE_MAP_HINT = 'Turn source maps on in the bundler.';
const IGNORE_LIST_HINT =
  'It loads none for a script on its ignore list. Under Settings › Ignore list, untick the rule for node_modules, and reload.';

function hasSourcesPanel(store: PanelStore): boolean {
  const { imported, connection } = store.getState();
  return !imported && connection.transport.openLocation !== undefined;
}

/** Whether DevTools or the host's editor can show source code. If not, `goToSource` copies the location. */
export function canOpenSource(store: PanelStore): boolean {
  return hasSourcesPanel(store) || getHost(store)?.editor !== undefined;
}

/** Returns the location that created `cache`, or the start of `line` in the same file. */
export function getSourceLocation({ place }: CacheDescriptor, line?: number): SourceLocation | undefined {
  return place && line !== undefined && line !== place.line ? { file: place.file, line, column: 1 } : place;
}

/** Opens the source location of `cache`, or `line` of the same file. */
export async function goToSource(store: PanelStore, cache: CacheDescriptor, line?: number): Promise<void> {
  const location = getSourceLocation(cache, line);
  try {
    if (hasSourcesPanel(store)) await openInSourcesPanel(store, cache, location);
    else if (location && !getHost(store)?.editor?.openLocation(location)) copyLocation(store, location);
  } catch (error) {
    showNotice(store, getErrorMessage(error), true);
  }
}

/** Opens the cache's function instead if `location` is undefined or DevTools does not have its file. */
async function openInSourcesPanel(
  store: PanelStore,
  cache: CacheDescriptor,
  location: SourceLocation | undefined,
): Promise<void> {
  const { connection } = store.getState();
  const { id, lacks, source } = cache;
  if (location && (await connection.transport.openLocation?.(location))) return;
  if (location && (source.kind === 'worker' || lacks?.source || !hasFunction(cache, 'source'))) {
    const hint = cache.dependency === undefined ? SOURCE_MAP_HINT : IGNORE_LIST_HINT;
    throw new Error(`DevTools has no source map for ${formatLocation(location)}. ${hint}`);
  }
  await sendCommand(connection, id, { type: 'source' });
  const frame = connection.getFrame(id);
  if (frame) await connection.transport.showSource?.(frame);
}

/** Copies `file:line:column`, which the "Go to file" command of editors and of DevTools accepts. */
function copyLocation(store: PanelStore, location: SourceLocation): void {
  const text = `${formatLocation(location)}:${location.column}`;
  if (!copyText(text)) throw new Error(`The browser denied clipboard access. The location is ${text}.`);
  showNotice(store, `Copied ${text}`);
}
