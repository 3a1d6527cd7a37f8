import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { UNWATCHED_REASONS, type UnwatchedReason } from '../../../runtime/protocol/index.js';
import { usePanel } from '../model/stores/hooks.js';
import { Banner } from '../ui/components/messages.js';

const MESSAGE_FORMATTERS: Record<UnwatchedReason, (worker: string) => string> = {
  unreachable: () =>
    'A worker is not watched: its data: URL gives it an origin of its own. Start it from a file or a blob: URL to see its caches.',
  contested: (worker) =>
    `The worker ${worker} is not watched: another tab started it at the same moment, and the two cannot be distinguished. Reload this page.`,
};

/** Explains why a worker's caches are missing. */
export function UnwatchedBanners(): JSX.Element {
  const unread = usePanel(({ imported, connection }) =>
    imported ? undefined : connection.unreadableSources,
  );
  const [dismissed, setDismissed] = useState<UnwatchedReason[]>([]);
  return (
    <>
      {UNWATCHED_REASONS.map((reason) => {
        const source = unread?.find((candidate) => candidate.reason === reason);
        if (!source || dismissed.includes(reason)) return null;
        return (
          <Banner key={reason} onDismiss={() => setDismissed([...dismissed, reason])}>
            {MESSAGE_FORMATTERS[reason](source.worker ?? '')}
          </Banner>
        );
      })}
    </>
  );
}
