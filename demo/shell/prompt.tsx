import './prompt.css';
import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import { isWorkerAlive, type Runner } from '../runner/runner.js';

const HISTORY_STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

/** Evaluates code in the running program. `calls` are offered as buttons. */
export function Prompt({ runner, calls }: { runner: Runner; calls: string[] }): JSX.Element {
  const isEnabled = useStore(runner.store, isWorkerAlive);
  const [text, setText] = useState('');
  /** The last item of `texts` is the one that is being typed. */
  const history = useRef({ texts: [''], index: 0 }).current;

  function evaluate(source: string): void {
    history.texts.splice(-1, 1, source, '');
    history.index = history.texts.length - 1;
    runner.evaluate(source);
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLTextAreaElement>): void {
    const { value, selectionStart } = event.currentTarget;
    const step = HISTORY_STEPS[event.key];
    if (event.isComposing || event.shiftKey) return;
    if (event.key === 'Enter') {
      event.preventDefault();
      if (value.trim() === '') return;
      evaluate(value);
      setText('');
    } else if (history.texts[history.index + step] !== undefined) {
      const textBeyondCursor = step < 0 ? value.slice(0, selectionStart) : value.slice(selectionStart);
      if (textBeyondCursor.includes('\n')) return;
      event.preventDefault();
      if (history.index === history.texts.length - 1) history.texts[history.index] = value;
      history.index += step;
      setText(history.texts[history.index]);
    }
  }

  return (
    <fieldset class="prompt" disabled={!isEnabled}>
      {calls.length > 0 && (
        <div class="prompt-calls">
          Try
          {calls.map((call) => (
            <button key={call} type="button" onClick={() => evaluate(call)}>
              {call}
            </button>
          ))}
        </div>
      )}
      <label>
        <textarea
          aria-label="Prompt"
          rows={1}
          spellcheck={false}
          autocapitalize="off"
          placeholder={isEnabled ? 'Call a function, and press Enter' : 'Press Run to use the prompt'}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </label>
    </fieldset>
  );
}
