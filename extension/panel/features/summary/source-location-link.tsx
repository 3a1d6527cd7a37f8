import type { JSX } from 'preact';
import type { CacheDescriptor, SourceLocation } from '../../../../runtime/protocol/index.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { formatLocation, formatShortLocation } from '../../ui/format/location-text.js';
import { canOpenSource, getSourceLocation, goToSource } from '../breakpoints/go-to-source.js';

/** A link to the source location that created `cache`, to `line` of the same file, or to another `location`. */
export function SourceLocationLink({
  cache,
  line,
  location: otherLocation,
}: {
  cache: CacheDescriptor;
  line?: number;
  location?: SourceLocation | undefined;
}): JSX.Element | null {
  const store = usePanelStore();
  const canOpen = usePanel(() => canOpenSource(store));
  const target = otherLocation ? { ...cache, place: otherLocation } : cache;
  const location = getSourceLocation(target, line);
  if (location === undefined) return null;
  return (
    <button
      type="button"
      class="lru-link lru-source-location"
      title={`${canOpen ? 'Open' : 'Copy'} ${formatLocation(location)}`}
      onClick={() => goToSource(store, target, line)}
    >
      {formatShortLocation(location)}
    </button>
  );
}
