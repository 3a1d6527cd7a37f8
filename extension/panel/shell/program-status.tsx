// The states of a Node program that `lru-lens run --open` shows.
import type { JSX } from 'preact';
import type { PageStatus, Program } from '../model/connection/transport.js';
import { usePanel } from '../model/stores/hooks.js';
import { Banner, EmptyState } from '../ui/components/messages.js';

function describeStatus(status: PageStatus, { script, exitReason }: Program): string | undefined {
  switch (status) {
    case 'exited':
      return `${script} has ended: ${exitReason}. Its history stays here.`;
    case 'disconnected':
      return 'The lru-lens command is no longer running. What this tab has received stays until you reload it.';
    case 'unauthorized':
      return 'This tab has no valid token. Open the full URL that lru-lens run --open printed.';
    case 'displaced':
      return 'This tab was disconnected, because four newer ones are open.';
    default:
      return undefined;
  }
}

export function ProgramBanner(): JSX.Element | null {
  const program = usePanel(({ imported, connection }) =>
    imported ? undefined : connection.transport.program,
  );
  const status = usePanel(({ connection }) => connection.status);
  const text = program && describeStatus(status, program);
  if (!program || !text) return null;
  const actions = status === 'displaced' && (
    <button type="button" class="lru-button" onClick={program.reconnect}>
      Reconnect
    </button>
  );
  return (
    <Banner kind={status === 'exited' ? 'info' : 'warning'} actions={actions}>
      {text}
    </Banner>
  );
}

export function NoCachesInProgram({
  program,
  status,
}: {
  program: Program;
  status: PageStatus;
}): JSX.Element {
  if (status === 'connecting') return <EmptyState title="Connecting…" />;
  if (status === 'exited') return <EmptyState title={`No caches were found in ${program.script}`} />;
  if (status !== 'ready')
    return <EmptyState title="Not connected">You can still drop a trace or an access log here.</EmptyState>;
  return (
    <EmptyState title={`No caches in ${program.script} yet`}>
      Each cache and memoized function appears here as soon as the script, a worker or a child process creates
      it.
    </EmptyState>
  );
}
