import type { JSX } from 'preact';
import { Code } from '../../../../runtime/protocol/index.js';
import { Icon, type IconName } from '../../ui/components/icon.js';

interface Mark {
  label: string;
  icon: IconName;
  tone: string;
  title: string;
}

const MARKS: (Mark & { mask: number; flags: number })[] = [
  {
    mask: Code.ORIGIN_BITS,
    flags: Code.FROM_PANEL,
    label: 'edited',
    icon: 'edit',
    tone: 'edited',
    title: 'This value was set from the panel',
  },
  {
    mask: Code.PENDING,
    flags: Code.PENDING,
    label: 'pending',
    icon: 'clock',
    tone: 'miss',
    title: 'A promise that has not settled yet',
  },
  {
    mask: Code.ORIGIN_BITS,
    flags: Code.FROM_STORE,
    label: 'from store',
    icon: 'store',
    tone: 'neutral',
    title: 'Loaded from the persistent store',
  },
  {
    mask: Code.PINNED,
    flags: Code.PINNED,
    label: 'pinned',
    icon: 'pin',
    tone: 'neutral',
    title: 'An initial entry: outside maxSize, and never evicted',
  },
];

export function getEntryMarks(flags: number): Mark[] {
  return MARKS.filter((mark) => (flags & mark.mask) === mark.flags);
}

/** Renders an entry's flags as text badges, or as icons if `compact`. */
export function EntryMarks({ flags, compact }: { flags: number; compact: boolean }): JSX.Element {
  return (
    <>
      {getEntryMarks(flags).map(({ label, icon, tone, title }) =>
        compact ? (
          <span
            key={label}
            class="lru-entry-mark"
            data-tone={tone}
            role="img"
            aria-label={label}
            title={title}
          >
            <Icon name={icon} size={12} />
          </span>
        ) : (
          <span key={label} class="lru-badge" data-tone={tone} title={title}>
            {label}
          </span>
        ),
      )}
    </>
  );
}
