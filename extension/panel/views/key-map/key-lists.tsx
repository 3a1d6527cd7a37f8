import type { ComponentChildren, JSX } from 'preact';
import type { Cell } from '../../../../runtime/analysis/key-map/index.js';
import { KeyLink } from '../../features/history/links.js';
import { formatCount } from '../../ui/format/quantities.js';

export const MAX_LISTED_KEYS = 50;

interface ListProps {
  title: string;
  /** The swatch that represents these keys on the map. */
  mark?: string;
}

export function CellList({
  cache,
  cells,
  ...list
}: ListProps & { cache: number; cells: Cell[] }): JSX.Element {
  return (
    <KeyList {...list} count={cells.length}>
      {cells.slice(0, MAX_LISTED_KEYS).map(({ key }) => (
        <KeyLink key={key} cache={cache} id={key} />
      ))}
    </KeyList>
  );
}

export function KeyList({
  title,
  mark,
  count,
  children,
}: ListProps & { count: number; children: ComponentChildren }): JSX.Element {
  return (
    <section class="lru-key-list" aria-label={title}>
      <h3>
        {mark && <span class="lru-swatch" data-mark={mark} />}
        {title}: {count === 0 ? 'none' : formatCount(count)}
      </h3>
      {children}
      {count > MAX_LISTED_KEYS && (
        <span class="lru-subtle">and {formatCount(count - MAX_LISTED_KEYS)} more</span>
      )}
    </section>
  );
}
