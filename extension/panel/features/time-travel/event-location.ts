import type { SourceLocation } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { getHost } from '../../model/stores/host.js';
import type { PanelStore } from '../../model/stores/panel-store.js';

/** Returns the statement that caused the event at `index` if its line was recorded, or else its cache's location. */
function getEventLocation({ log, caches }: Timeline, index: number): SourceLocation | undefined {
  if (index < log.start) return undefined;
  const location = caches.get(log.getCacheId(index))?.place;
  const line = log.getFields(index)?.line;
  return location && line ? { file: location.file, line, column: 1 } : location;
}

/** Reports the location of the current event to the host's editor whenever time travel changes it. */
export function trackEventLocation(store: PanelStore): void {
  const editor = getHost(store)?.editor;
  if (!editor?.highlightLocation) return;
  let highlighted: SourceLocation | undefined;
  const highlight = (location: SourceLocation | undefined): void => {
    if (location?.file === highlighted?.file && location?.line === highlighted?.line) return;
    highlighted = location;
    editor.highlightLocation?.(location);
  };
  store.subscribe(({ timeline, position }) =>
    highlight(position === undefined ? undefined : getEventLocation(timeline, position - 1)),
  );
  store.onClose(() => highlight(undefined));
}
