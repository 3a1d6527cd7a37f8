import type { JSX } from 'preact';
import {
  type CallReference,
  describeFinding,
  type Finding,
  getFindingLocation,
  listFindingCalls,
} from '../../../../runtime/analysis/findings/index.js';
import type { CacheDescriptor, KeyId } from '../../../../runtime/protocol/index.js';
import { goToSource } from '../../features/breakpoints/go-to-source.js';
import { showCall } from '../../features/history/history-focus.js';
import { EventLink, KeyLink } from '../../features/history/links.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { Icon } from '../../ui/components/icon.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { formatLocation } from '../../ui/format/location-text.js';
import { formatCount } from '../../ui/format/quantities.js';
import { FindingActions } from './finding-actions.js';
import { setDismissed } from './findings-store.js';
import { InvalidationTable } from './invalidation-table.js';

const MAX_LISTED_CALLS = 10;

interface CardProps {
  finding: Finding;
  meta: CacheDescriptor;
  isDismissed: boolean;
}

export function FindingCard({ finding, meta, isDismissed }: CardProps): JSX.Element {
  const store = usePanelStore();
  const { title, evidence, fix, code } = describeFinding(finding, store.getState().timeline.caches);
  const { verification } = finding;
  const calls = listFindingCalls(finding).slice(0, MAX_LISTED_CALLS);
  return (
    <article
      class="lru-finding"
      data-suspected={finding.suspected || undefined}
      aria-label={`${meta.name}: ${title}`}
    >
      <header>
        <Icon name={finding.suspected ? 'info' : 'warning'} />
        <h3>
          <code>{meta.name}</code> <span>{title}</span>{' '}
          {verification && <span class="lru-badge">{verification.outcome}</span>}
          {finding.suspected && !verification && (
            <span
              class="lru-badge"
              title="Correct code can produce the same events. Dismiss it if it is a false positive."
            >
              suspected
            </span>
          )}
        </h3>
        <ToolbarButton
          icon={isDismissed ? 'undo' : 'close'}
          label={isDismissed ? 'Restore' : 'Dismiss'}
          title={isDismissed ? 'Restore this finding' : 'Dismiss this finding, also for later runs'}
          onClick={() => setDismissed(store, finding, !isDismissed)}
        />
      </header>
      <dl>
        <SourceLocation finding={finding} meta={meta} />
        <dt>Evidence</dt>
        <dd>
          <p>{evidence}</p>
          {'invalidations' in finding && <InvalidationTable invalidations={finding.invalidations} />}
          {calls.length > 0 && (
            <ul class="lru-finding-keys" aria-label="Examples">
              {calls.map((call) => (
                <CallItem key={call.event} call={call} />
              ))}
            </ul>
          )}
          {'notices' in finding &&
            finding.notices.map((notice) => (
              <NoticeText key={notice.event} cache={meta.id} notice={notice} />
            ))}
        </dd>
        {verification && (
          <>
            <dt>Verify</dt>
            <dd>
              <NoticeText cache={meta.id} notice={verification} />
            </dd>
          </>
        )}
        <dt>Fix</dt>
        <dd>
          <p>{fix}</p>
          {code && <pre>{code}</pre>}
          <FindingActions finding={finding} meta={meta} />
        </dd>
      </dl>
    </article>
  );
}

interface NoticeProps {
  cache: number;
  notice: { message: string; key: KeyId | undefined; event: number };
}

function NoticeText({ cache, notice: { message, key, event } }: NoticeProps): JSX.Element {
  return (
    <p>
      {key !== undefined && (
        <>
          <KeyLink cache={cache} id={key} />:{' '}
        </>
      )}
      {message}{' '}
      <span class="lru-finding-event">
        (<EventLink index={event} />)
      </span>
    </p>
  );
}

function SourceLocation({ finding, meta }: Omit<CardProps, 'isDismissed'>): JSX.Element | null {
  const store = usePanelStore();
  const isImported = usePanel((state) => state.imported !== undefined);
  const location = getFindingLocation(finding, meta);
  if (location === undefined) return null;
  return (
    <>
      <dt>Source</dt>
      <dd>
        <p>
          {isImported ? (
            formatLocation(location)
          ) : (
            <button
              type="button"
              class="lru-link"
              onClick={() => goToSource(store, { ...meta, place: location })}
            >
              {formatLocation(location)}
            </button>
          )}
        </p>
      </dd>
    </>
  );
}

/** A key links to its history, and a specific call links to its row in Calls. */
function CallItem({ call: { cache, key, args, event, count } }: { call: CallReference }): JSX.Element | null {
  const store = usePanelStore();
  const meta = store.getState().timeline.caches.get(cache);
  if (meta === undefined) return null;
  return (
    <li>
      {args === undefined ? (
        <KeyLink cache={cache} id={key} />
      ) : (
        <button type="button" class="lru-key-link" onClick={() => showCall(store, event)}>
          <KeyLabel cache={meta} id={args} />
        </button>
      )}
      {count !== undefined && count > 1 && ` ×${formatCount(count)}`}
    </li>
  );
}
