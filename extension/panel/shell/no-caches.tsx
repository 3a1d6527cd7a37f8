import type { JSX } from 'preact';
import { InstrumentationEmptyState } from '../features/instrumentation/instrumentation-empty-state.js';
import { useInstrumenter } from '../features/instrumentation/use-instrumentation.js';
import { ScanSummary } from '../features/scan-report/scan-summary.js';
import { usePluginScan } from '../features/scan-report/use-plugin-scan.js';
import { usePanelState, usePanelStore } from '../model/stores/hooks.js';
import { getHost } from '../model/stores/host.js';
import { EmptyState } from '../ui/components/messages.js';
import { NoCachesInEditor } from './no-caches-in-editor.js';
import { NoCachesInProgram } from './program-status.js';
import { describeMismatch, MISMATCH_TITLE } from './version-mismatch.js';

const SETUP_SNIPPET = `import lruLens from 'lru-lens/vite';

export default { plugins: [lruLens()] };`;

/** The empty state, with setup or troubleshooting instructions for the connection status. */
export function NoCaches(): JSX.Element {
  const { connection, imported } = usePanelState();
  const { status, transport, mismatchedRuntime } = connection;
  const instrumenter = useInstrumenter();
  const pluginScan = usePluginScan(transport);
  const editor = getHost(usePanelStore())?.editor;
  if (imported) return <EmptyState title="This trace holds no caches" />;
  if (transport.program) return <NoCachesInProgram program={transport.program} status={status} />;
  if (editor) return <NoCachesInEditor />;
  if (mismatchedRuntime)
    return <EmptyState title={MISMATCH_TITLE}>{describeMismatch(mismatchedRuntime)}</EmptyState>;
  if (status === 'no-page') {
    return <EmptyState title="No trace is open">Drop a trace or an access log here.</EmptyState>;
  }
  if (status === 'no-tab') {
    return (
      <EmptyState title="This target cannot be inspected">
        The extension reaches only the tabs of this browser, and not a remote device or another program. Call
        mountPanel() from lru-lens/panel in that page instead. You can still import a trace.
      </EmptyState>
    );
  }
  if (status === 'unavailable') {
    return (
      <EmptyState title="This page cannot be inspected">
        Chrome lets no extension into this page. For a file:// page, turn on “Allow access to file URLs” in
        the extension’s details. You can still import a trace.
      </EmptyState>
    );
  }
  if (status === 'needs-reload') {
    return (
      <EmptyState title="Reload this page">
        It was opened before the extension was installed or reloaded, so the panel cannot reach it.
        {transport.reload && (
          <button
            type="button"
            class="lru-button primary"
            onClick={() => transport.reload?.({ hold: false })}
          >
            Reload page
          </button>
        )}
      </EmptyState>
    );
  }
  if (pluginScan) {
    return (
      <EmptyState title="No caches on this page">
        The plugin is running. A cache appears here as soon as the page creates it; one on the server does
        not.
        <ScanSummary report={pluginScan} />
      </EmptyState>
    );
  }
  if (instrumenter) {
    return (
      <InstrumentationEmptyState instrumenter={instrumenter}>
        <p>To keep it on, add the plugin to Vite, webpack, esbuild or Next.js:</p>
        <pre>{SETUP_SNIPPET}</pre>
        <OtherSources />
      </InstrumentationEmptyState>
    );
  }
  return (
    <EmptyState title="No caches on this page">
      With the plugin in Vite, webpack, esbuild or Next.js, each cache and memoized function appears here as
      soon as the page makes it. Those on the server do not.
      <pre>{SETUP_SNIPPET}</pre>
      <OtherSources />
    </EmptyState>
  );
}

function OtherSources(): JSX.Element {
  return (
    <p>
      With no plugin, <code>import 'lru-lens/devtools'</code> shows this package’s own caches. Or drop a trace
      or an access log here.
    </p>
  );
}
