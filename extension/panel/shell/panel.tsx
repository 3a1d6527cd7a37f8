import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { getVisibleView } from '../features/navigation/available-views.js';
import { FloatingNotice } from '../features/notice/floating-notice.js';
import { DropTarget } from '../features/recording/drop-target.js';
import { RecordingBanner } from '../features/recording/recording-banner.js';
import { TravelBar } from '../features/time-travel/travel-bar.js';
import { usePanel } from '../model/stores/hooks.js';
import { useElementSize } from '../ui/components/element-size.js';
import { SplitPane } from '../ui/components/split-pane.js';
import { CacheTitle } from './cache-title.js';
import { recoverLostFocus } from './focus-recovery.js';
import { MainToolbar } from './main-toolbar.js';
import { NoCaches } from './no-caches.js';
import { ProgramBanner } from './program-status.js';
import { CacheSidebar } from './sidebar/cache-sidebar.js';
import { UnwatchedBanners } from './unwatched-notice.js';
import { MismatchBanner } from './version-mismatch.js';
import { CurrentView, ViewTabs } from './view-tabs.js';

const MIN_WIDTH_FOR_SIDEBAR = 720;

export function Panel(): JSX.Element {
  const theme = usePanel((state) => state.theme);
  const view = usePanel(getVisibleView);
  const hasCache = usePanel((state) => state.cacheId !== undefined);
  const [root, { width }] = useElementSize();
  const hasSidebar = width >= MIN_WIDTH_FOR_SIDEBAR;
  useLayoutEffect(() => recoverLostFocus(root.current as HTMLElement), []);
  return (
    <div ref={root} tabIndex={-1} class="lru-panel" data-theme={theme}>
      <DropTarget>
        <MainToolbar withPicker={hasCache && !hasSidebar} />
        <RecordingBanner />
        <ProgramBanner />
        <UnwatchedBanners />
        {hasCache ? (
          <>
            <MismatchBanner />
            <SplitPane
              label="Resize the sidebar"
              side="left"
              initialSize={width >= 1000 ? 220 : 184}
              pane={hasSidebar && <CacheSidebar />}
            >
              <ViewTabs>{hasSidebar && view !== 'overview' && <CacheTitle />}</ViewTabs>
              <CurrentView key={view} />
            </SplitPane>
            <TravelBar />
            <FloatingNotice />
          </>
        ) : (
          <NoCaches />
        )}
      </DropTarget>
    </div>
  );
}
