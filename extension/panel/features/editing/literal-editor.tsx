import { containsFocus } from '../../ui/components/focus.js';
import './editing.css';
import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import {
  type KeyId,
  LiteralError,
  parseLiteral,
  type ValuePath,
} from '../../../../runtime/protocol/index.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { editCache } from './cache-edits.js';
import { getDraft, getValueDraftId, setDraft } from './drafts.js';
import { getErrorMessage, sendCommand } from './page-commands.js';

interface LiteralEditorProps {
  cacheId: number;
  entryKey: KeyId;
  path: ValuePath;
  label: string;
  /** Whether the editor may grow beyond one line. */
  multiline?: boolean;
  /** @param refocus False if the user moved the focus to another element. */
  onClose(refocus: boolean): void;
}

/**
 * Edits one value or field. The initial text comes from the page, since a preview may be truncated. The
 * textarea is uncontrolled, so a render never overwrites typed text.
 */
export function LiteralEditor(props: LiteralEditorProps): JSX.Element {
  const { cacheId, entryKey: key, path, onClose } = props;
  const store = usePanelStore();
  const isReadOnly = usePanel((state) => state.readOnly);
  const noteId = useId();
  const field = useRef<HTMLTextAreaElement>(null);
  const progress = useRef({ original: '', typed: false, saving: false, open: true }).current;
  const [hint, setHint] = useState<string>();
  const [error, setError] = useState<string>();
  const draftId = getValueDraftId(cacheId, key, path);

  useLayoutEffect(() => {
    const element = field.current as HTMLTextAreaElement;
    const draft = getDraft(store, draftId);
    Object.assign(progress, { original: '', typed: draft !== undefined, open: true });
    element.value = draft ?? '';
    setHint(draft === undefined ? undefined : 'Unsaved draft. Enter saves it, and Escape discards it.');
    element.focus();
    let current = true;
    sendCommand(store.getState().connection, cacheId, { type: 'text', key, path }).then(
      (response) => {
        if (!current) return;
        if ('text' in response) progress.original = response.text;
        else setHint(`${response.reason} Your input replaces the entire value.`);
        if (progress.typed) return;
        element.value = progress.original;
        element.setSelectionRange(0, element.value.length, 'backward');
      },
      (caught: unknown) => current && setError(getErrorMessage(caught)),
    );
    return () => {
      current = progress.open = false;
    };
  }, draftId);
  // An error such as "The past is read-only" no longer applies once the cache's editability changes.
  useLayoutEffect(() => setError(undefined), [isReadOnly]);

  function close(refocus: boolean): void {
    if (!progress.open) return;
    progress.open = false;
    setDraft(store, draftId, undefined);
    onClose(refocus);
  }

  /** Saving the same text would still replace the object with a copy. */
  const isUnchanged = (element: HTMLTextAreaElement): boolean =>
    !progress.typed || element.value === progress.original;

  async function save(element: HTMLTextAreaElement): Promise<void> {
    if (progress.saving) return;
    progress.saving = true;
    try {
      if (!isUnchanged(element)) {
        parseLiteral(element.value);
        await editCache(store, cacheId, { type: 'set', key, path, text: element.value });
        // The editor may have been unmounted while the command ran.
        setDraft(store, draftId, undefined);
      }
      close(containsFocus(element));
    } catch (caught) {
      setError(getErrorMessage(caught));
      if (caught instanceof LiteralError) element.setSelectionRange(caught.position, caught.position);
    } finally {
      progress.saving = false;
    }
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLTextAreaElement>): void {
    event.stopPropagation();
    if (event.isComposing) return;
    if (event.key === 'Escape') close(true);
    else if (event.key === 'Enter' && !(event.shiftKey && props.multiline)) void save(event.currentTarget);
    else return;
    event.preventDefault();
  }

  const note = error ?? hint;
  const anchor = `--${noteId.replace(/\W/g, '')}`;
  return (
    <span class={props.multiline ? 'lru-literal multiline' : 'lru-literal'}>
      <textarea
        ref={field}
        class="lru-input"
        rows={1}
        spellcheck={false}
        style={{ anchorName: anchor }}
        aria-label={props.label}
        aria-invalid={error !== undefined}
        aria-describedby={note === undefined ? undefined : noteId}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => {
          progress.typed = true;
          setDraft(store, draftId, currentTarget.value);
          setError(undefined);
        }}
        onBlur={({ currentTarget }) => {
          // The editor stays open if it has changes, or if the focus moved to the page or another panel.
          if (document.hasFocus() && isUnchanged(currentTarget)) close(false);
        }}
      />
      {note !== undefined && (
        <span
          key={note}
          ref={showNote}
          id={noteId}
          class="lru-literal-note"
          style={{ positionAnchor: anchor }}
          popover="manual"
          role={error === undefined ? 'status' : 'alert'}
        >
          {note}
        </span>
      )}
    </span>
  );
}

function showNote(element: HTMLElement | null): void {
  element?.showPopover();
}
