import type { JSX } from 'preact';

export function DraftBadge(): JSX.Element {
  return (
    <span
      class="lru-badge"
      data-tone="edited"
      title="An unsaved edit. Open the editor to save or discard it."
    >
      draft
    </span>
  );
}
