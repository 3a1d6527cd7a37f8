import './list-defects.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  type BrokenList,
  findBreakEvent,
  formatDefect,
  formatOperation,
} from '../../../../runtime/analysis/list/index.js';
import type { CacheDescriptor, KeyId, ListStructure } from '../../../../runtime/protocol/index.js';
import { EventLink } from '../../features/history/links.js';
import { SourceLocationLink } from '../../features/summary/source-location-link.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { Icon } from '../../ui/components/icon.js';
import { getCacheKeyNames } from '../../ui/format/key-names.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';

const MAX_LISTED_DEFECTS = 3;
const MAX_KEY_LENGTH = 32;

interface ListDefectsProps {
  cache: CacheDescriptor;
  list: BrokenList;
  structure: ListStructure;
}

/** States the defects of a broken list, and links to the operation that broke it. */
export function ListDefects({ cache, list, structure }: ListDefectsProps): JSX.Element {
  const { timeline, position } = usePanelState();
  const [isExpanded, setExpanded] = useState(false);
  const { log } = timeline;
  const names = getCacheKeyNames(timeline, cache);
  const formatKey = (key: KeyId): string =>
    names.truncateLabel(names.getFullLabel(cache, key), MAX_KEY_LENGTH);
  const eventIndex = findBreakEvent(log, cache.id, position ?? log.end, structure);
  const event = eventIndex >= log.start ? log.read(eventIndex) : undefined;
  const method = (event?.detail as ListStructure | undefined)?.method;
  const location = method && cache.methods?.[method]?.place;
  const listed = isExpanded ? list.defects : list.defects.slice(0, MAX_LISTED_DEFECTS);
  const hiddenCount = list.defects.length - listed.length;
  return (
    <section class="lru-list-defects" aria-label="Broken list">
      <p>
        <Icon name="error" size={14} />
        <strong>Broken list</strong>
        {method && (
          <span>
            since{' '}
            <code>
              {formatOperation(cache, method, event?.key === undefined ? '' : formatKey(event.key))}
            </code>
          </span>
        )}
        {location && <SourceLocationLink cache={{ ...cache, place: location }} line={event?.fields?.line} />}
        {event && <EventLink index={eventIndex} />}
      </p>
      <ul aria-label="Defects">
        {listed.map((located, index) => (
          <li key={index}>{formatDefect(located, cache, formatKey)}</li>
        ))}
        {hiddenCount > 0 && (
          <li>
            <button type="button" class="lru-link" onClick={() => setExpanded(true)}>
              Show {formatCount(hiddenCount)} more
            </button>
          </li>
        )}
        {list.omittedCount > 0 && (
          <li>{formatPlural(list.omittedCount, 'further defect is', 'further defects are')} not drawn.</li>
        )}
      </ul>
    </section>
  );
}
