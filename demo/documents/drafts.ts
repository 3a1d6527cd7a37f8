import * as v from 'valibot';
import { Program } from './program.js';

const KEY_PREFIX = 'lru-lens-demo:draft:';

/** Drafts that storage refused. They last until the page unloads. */
const unsavedDrafts = new Map<string, Program>();

/** Returns the user's edit of the document `id`, if there is one. */
export function loadDraft(id: string): Program | undefined {
  try {
    return unsavedDrafts.get(id) ?? v.parse(Program, JSON.parse(localStorage.getItem(KEY_PREFIX + id) ?? ''));
  } catch {
    return undefined;
  }
}

/** Saves `draft`, or deletes the draft if it is undefined. Returns false if storage is blocked or full. */
export function saveDraft(id: string, draft: Program | undefined): boolean {
  unsavedDrafts.delete(id);
  try {
    if (draft) localStorage.setItem(KEY_PREFIX + id, JSON.stringify(draft));
    else localStorage.removeItem(KEY_PREFIX + id);
    return true;
  } catch {
    if (draft) unsavedDrafts.set(id, draft);
    return draft === undefined;
  }
}
