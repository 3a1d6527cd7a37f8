// Text that the user has typed and neither submitted nor cancelled. It survives the unmounting of its field.

import {
  type CacheDescriptor,
  getKeyIdentity,
  type KeyId,
  type ValuePath,
} from '../../../../runtime/protocol/index.js';
import { getCacheRole } from '../../model/stores/derived-state.js';
import { usePanelStore, useRedraw } from '../../model/stores/hooks.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

/** The id of an entry or a form, and the id of one of its fields. */
export type DraftId = [owner: string, field: string];

const getDrafts = memoizePerPanel(() => new Map<string, Map<string, string>>());

export function getValueDraftId(cacheId: number, key: KeyId, path: ValuePath): DraftId {
  return [JSON.stringify([cacheId, getKeyIdentity(key)]), JSON.stringify(path)];
}

/** Uses the cache's role, so that a form's draft also survives a reload of the page. */
const getFormId = (cache: CacheDescriptor, form: string): string => `${form} ${getCacheRole(cache)}`;

export function getDraft(store: PanelStore, [owner, field]: DraftId): string | undefined {
  return getDrafts(store).get(owner)?.get(field);
}

/** A `text` of undefined discards the draft. */
export function setDraft(store: PanelStore, [owner, field]: DraftId, text: string | undefined): void {
  const fields = getDrafts(store).get(owner) ?? new Map<string, string>();
  if (text === undefined) fields.delete(field);
  else fields.set(field, text);
  if (fields.size === 0) getDrafts(store).delete(owner);
  else getDrafts(store).set(owner, fields);
  // The table and the details both show a draft badge.
  store.getState().invalidate();
}

/** Whether the value of the entry, or any of its fields, has a draft. */
export function hasEntryDraft(store: PanelStore, cacheId: number, key: KeyId): boolean {
  const drafts = getDrafts(store);
  return drafts.size > 0 && drafts.has(getValueDraftId(cacheId, key, [])[0]);
}

export function discardFormDraft(store: PanelStore, cache: CacheDescriptor, form: string): void {
  getDrafts(store).delete(getFormId(cache, form));
}

interface DraftField {
  name: string;
  value: string;
  onInput(event: { currentTarget: { value: string } }): void;
}

/** Returns the attributes of the input `name` of `form`, whose text is stored as a draft. */
export function useDraftField(
  cache: CacheDescriptor,
  form: string,
  name: string,
  initialText = '',
): DraftField {
  const store = usePanelStore();
  const redraw = useRedraw();
  const id: DraftId = [getFormId(cache, form), name];
  return {
    name,
    value: getDraft(store, id) ?? initialText,
    onInput: ({ currentTarget }) => {
      setDraft(store, id, currentTarget.value);
      redraw();
    },
  };
}
