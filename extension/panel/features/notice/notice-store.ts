import { createStore } from 'zustand/vanilla';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

interface Notice {
  text: string;
  isError: boolean;
}

/** The result message of the last action that is not specific to a view, such as a copy. */
export const getNoticeStore = memoizePerPanel((panel) => {
  const notices = createStore<{ notice?: Notice }>(() => ({}));
  panel.subscribe(
    ({ timeline }, previous) => timeline !== previous.timeline && notices.setState({ notice: undefined }),
  );
  return notices;
});

export function showNotice(store: PanelStore, text: string | undefined, isError = false): void {
  getNoticeStore(store).setState({ notice: text === undefined ? undefined : { text, isError } });
}
