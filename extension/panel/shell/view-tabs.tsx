import './view-tabs.css';
import type { ComponentChildren, JSX, TargetedKeyboardEvent } from 'preact';
import { useErrorBoundary, useLayoutEffect, useState } from 'preact/hooks';
import { getAvailableViews, getVisibleView } from '../features/navigation/available-views.js';
import { usePanel, usePanelStore, useStore } from '../model/stores/hooks.js';
import type { ViewName } from '../model/stores/panel-state.js';
import { useElementSize } from '../ui/components/element-size.js';
import { EmptyState } from '../ui/components/messages.js';
import { Menu } from '../ui/components/popover.js';
import { ToolbarButton } from '../ui/components/toolbar.js';
import { CallsView } from '../views/calls/calls-view.js';
import { CompareView } from '../views/compare/compare-view.js';
import { DependenciesView } from '../views/dependencies/dependencies-view.js';
import { EntriesView } from '../views/entries/entries-view.js';
import { EventsView } from '../views/events/events-view.js';
import { getFindingsStore } from '../views/findings/findings-store.js';
import { FindingsView } from '../views/findings/findings-view.js';
import { useFindingCount } from '../views/findings/use-finding-count.js';
import { KeyMapView } from '../views/key-map/key-map-view.js';
import { OverviewView } from '../views/overview/overview-view.js';
import { SizingView } from '../views/sizing/sizing-view.js';

const VIEWS: Record<ViewName, { title: string; View: () => JSX.Element | null }> = {
  overview: { title: 'Overview', View: Overview },
  entries: { title: 'Entries', View: EntriesView },
  calls: { title: 'Calls', View: CallsView },
  dependencies: { title: 'Dependencies', View: DependenciesView },
  'key-map': { title: 'Key map', View: KeyMapView },
  events: { title: 'Events', View: EventsView },
  sizing: { title: 'Sizing', View: SizingView },
  findings: { title: 'Findings', View: FindingsView },
  compare: { title: 'Compare', View: CompareView },
};

/** Views must not import each other, so the findings are passed as a prop. */
function Overview(): JSX.Element {
  return <OverviewView findings={useStore(getFindingsStore(usePanelStore()), (state) => state.findings)} />;
}

/** Unlike `scrollIntoView`, it never scrolls the page that the panel is in. */
function revealTab(tabList: HTMLElement, index: number): void {
  const [listBounds, tab] = [tabList, tabList.children[index]].map((element) =>
    element?.getBoundingClientRect(),
  );
  if (tab)
    tabList.scrollLeft += Math.min(tab.left - listBounds.left, Math.max(0, tab.right - listBounds.right));
}

/** Marks the tabs that are scrolled partly out of view. */
function markClippedTabs(tabList: HTMLElement): void {
  const listBounds = tabList.getBoundingClientRect();
  for (const tab of tabList.children) {
    const { left, right } = tab.getBoundingClientRect();
    tab.toggleAttribute('data-clipped', left < listBounds.left - 1 || right > listBounds.right + 1);
  }
}

/** The tab bar. `children` are shown at its far end. */
export function ViewTabs({ children }: { children: ComponentChildren }): JSX.Element {
  const view = usePanel(getVisibleView);
  const names = usePanel((state) => getAvailableViews(state).join()).split(',') as ViewName[];
  const setView = usePanel((state) => state.setView);
  const findingCount = useFindingCount();
  const [tabList, { width }] = useElementSize();
  const [isOverflowing, setOverflowing] = useState(false);
  const [menuAnchor, setMenuAnchor] = useState<Element>();
  useLayoutEffect(() => {
    const element = tabList.current as HTMLElement;
    revealTab(element, names.indexOf(view));
    markClippedTabs(element);
    setOverflowing(element.scrollWidth > element.clientWidth);
  }, [view, names.join(), width, findingCount > 0]);
  const getTitle = (name: ViewName): string =>
    name === 'findings' && findingCount > 0 ? `Findings (${findingCount})` : VIEWS[name].title;

  function onKeyDown(event: TargetedKeyboardEvent<HTMLDivElement>): void {
    const currentIndex = names.indexOf(view);
    const target = { ArrowRight: currentIndex + 1, ArrowLeft: currentIndex - 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + names.length) % names.length;
    setView(names[index]);
    (event.currentTarget.children[index] as HTMLElement).focus();
  }

  return (
    <div class="lru-tab-bar">
      <div
        ref={tabList}
        class="lru-tabs"
        role="tablist"
        aria-label="Views"
        onKeyDown={onKeyDown}
        onScroll={(event) => markClippedTabs(event.currentTarget)}
      >
        {names.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === view}
            tabIndex={name === view ? 0 : -1}
            onClick={() => setView(name)}
          >
            {getTitle(name)}
          </button>
        ))}
      </div>
      {isOverflowing && (
        <ToolbarButton
          icon="next-call"
          label="More tabs"
          onClick={(event) => setMenuAnchor(event.currentTarget)}
        />
      )}
      {menuAnchor && (
        <Menu
          anchor={menuAnchor}
          label="Views"
          items={names.map((name) => ({
            label: getTitle(name),
            checked: name === view,
            run: () => setView(name),
          }))}
          onClose={() => setMenuAnchor(undefined)}
        />
      )}
      {children}
    </div>
  );
}

export function CurrentView(): JSX.Element {
  const { title, View } = VIEWS[usePanel(getVisibleView)];
  const [error, retry] = useErrorBoundary((cause) => console.error(cause));
  return (
    <div class="lru-view lru-fill" role="tabpanel" aria-label={title}>
      {error ? (
        <EmptyState title="This view failed to render">
          {String(error)}
          <button type="button" class="lru-button" onClick={retry}>
            Try again
          </button>
        </EmptyState>
      ) : (
        <View />
      )}
    </div>
  );
}
