import './floating-notice.css';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { getNoticeStore } from './notice-store.js';

const DISMISS_TIMEOUT_MS = 10_000;

/** Overlays the bottom of the view, so that showing a notice does not shift the rows. */
export function FloatingNotice(): JSX.Element | null {
  const store = getNoticeStore(usePanelStore());
  const notice = useStore(store, (state) => state.notice);
  const dismiss = (): void => store.setState({ notice: undefined });
  useEffect(() => {
    const timer = notice && setTimeout(dismiss, DISMISS_TIMEOUT_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  if (notice === undefined) return null;
  return (
    <div class="lru-floating-notice">
      <Banner kind={notice.isError ? 'error' : 'info'} onDismiss={dismiss}>
        {notice.text}
      </Banner>
    </div>
  );
}
