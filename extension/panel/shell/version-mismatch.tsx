import type { JSX } from 'preact';
import { PACKAGE_VERSION, PROTOCOL_VERSION } from '../../../runtime/protocol/index.js';
import type { RuntimeVersion } from '../model/connection/unreadable-sources.js';
import { usePanel } from '../model/stores/hooks.js';
import { Banner } from '../ui/components/messages.js';

export const MISMATCH_TITLE = 'Version mismatch';

export function describeMismatch({ protocol, packageVersion }: RuntimeVersion): string {
  const fix =
    protocol < PROTOCOL_VERSION
      ? 'Update the lru-lens package, or load its own extension from'
      : 'Load the matching extension from';
  return `This page uses lru-lens ${packageVersion} (protocol ${protocol}), and this panel is ${PACKAGE_VERSION} (protocol ${PROTOCOL_VERSION}). ${fix} node_modules/lru-lens/dist/extension.`;
}

/** Shown when a page has both a compatible and an incompatible copy of the runtime. */
export function MismatchBanner(): JSX.Element | null {
  const runtime = usePanel(({ imported, connection }) =>
    imported ? undefined : connection.mismatchedRuntime,
  );
  if (!runtime) return null;
  return (
    <Banner kind="warning">
      {MISMATCH_TITLE}: some caches are not shown. {describeMismatch(runtime)}
    </Banner>
  );
}
