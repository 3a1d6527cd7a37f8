import './editing.css';
import type { JSX } from 'preact';
import { type CacheDescriptor, parseArguments, parseLiteral } from '../../../../runtime/protocol/index.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { formatPlural } from '../../ui/format/quantities.js';
import { editCache, parseSize, resizeCache } from './cache-edits.js';
import { useDraftField } from './drafts.js';
import { getErrorMessage } from './page-commands.js';
import { useSubmit } from './use-submit.js';

interface FormProps {
  cache: CacheDescriptor;
  /** Closes the form and discards its draft. */
  onClose(): void;
}

/** The attributes of an input for source code. */
export const CODE_FIELD = { class: 'lru-input', autocomplete: 'off', spellcheck: false } as const;

export function FormError({ error }: { error: string | undefined }): JSX.Element | null {
  if (error === undefined) return null;
  return (
    <p class="lru-form-error" role="alert">
      {error}
    </p>
  );
}

function Buttons({ submit, onClose }: { submit: string; onClose(): void }): JSX.Element {
  return (
    <div class="lru-form-row end">
      <button type="button" class="lru-button" onClick={onClose}>
        Cancel
      </button>
      <button type="submit" class="lru-button primary">
        {submit}
      </button>
    </div>
  );
}

function checkField(name: string, parse: (text: string) => unknown, text: string): void {
  try {
    parse(text);
  } catch (error) {
    throw new Error(`${name}: ${getErrorMessage(error)}`);
  }
}

export function AddForm({ cache, onClose }: FormProps): JSX.Element {
  const store = usePanelStore();
  const isFunction = cache.kind === 'function';
  const keyName = isFunction ? 'Arguments' : 'Key';
  const keyField = useDraftField(cache, 'add', 'key');
  const valueField = useDraftField(cache, 'add', 'value');
  const { error, ...handlers } = useSubmit(async (getField) => {
    checkField(keyName, isFunction ? parseArguments : parseLiteral, getField('key'));
    checkField('Value', parseLiteral, getField('value'));
    const { key } = await editCache(store, cache.id, {
      type: 'add',
      keyText: getField('key'),
      text: getField('value'),
    });
    store.getState().selectKey(key, cache.id);
    onClose();
  });
  return (
    <form class="lru-form" {...handlers}>
      <label>
        {keyName}
        <input {...keyField} placeholder={isFunction ? '12, "a"' : '"user:7"'} {...CODE_FIELD} />
      </label>
      <label>
        Value
        <input {...valueField} placeholder="{ id: 7n, tags: ['a'] }" {...CODE_FIELD} />
      </label>
      <FormError error={error} />
      <Buttons submit="Add" onClose={onClose} />
    </form>
  );
}

export function ResizeForm({ cache, onClose }: FormProps): JSX.Element {
  const store = usePanelStore();
  const size = usePanel((state) => getVisibleState(state)?.size ?? 0);
  const maxSize = usePanel((state) => getVisibleState(state)?.maxSize);
  const sizeField = useDraftField(cache, 'resize', 'maxSize', String(maxSize));
  const text = sizeField.value;
  const { error, ...handlers } = useSubmit(async () => {
    await resizeCache(store, cache.id, parseSize(text));
    onClose();
  });
  const excess = size - parseSize(text);
  return (
    <form class="lru-form" {...handlers}>
      <label>
        maxSize
        <input
          {...sizeField}
          aria-invalid={error !== undefined}
          onFocus={(event) => event.currentTarget.select()}
          {...CODE_FIELD}
        />
      </label>
      {error === undefined && (
        <p class="lru-subtle">
          {excess > 0
            ? `This evicts ${formatPlural(excess, 'entry', 'entries')}.`
            : 'An integer, or Infinity.'}
        </p>
      )}
      <FormError error={error} />
      <Buttons submit="Resize" onClose={onClose} />
    </form>
  );
}
