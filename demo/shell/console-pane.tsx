import './console-pane.css';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import type { RunStatus } from '../runner/runner.js';
import { OutputLog } from './output-log.js';
import type { Playground } from './playground.js';
import { Prompt } from './prompt.js';

const STATUS_TEXTS: Record<RunStatus, string> = {
  idle: 'Not running',
  starting: 'Starting…',
  running: 'Running…',
  ready: 'Ready',
  stopping: 'Stopping…',
  stopped: 'Stopped',
};

const SECTIONS = ['Output', 'Input'] as const;

/** Whether `code` still has the first name that `call` uses. */
function isCallable(call: string, code: string): boolean {
  return code.includes(/(?!await\b)\b\w+/.exec(call)?.[0] ?? '');
}

/** The output with its prompt, or else the standard input. */
export function ConsolePane({ playground }: { playground: Playground }): JSX.Element {
  const { store, runner } = playground;
  const { document, program } = useStore(store, (state) => state);
  const status = useStore(runner.store, (state) => state.status);
  const [section, setSection] = useState<(typeof SECTIONS)[number]>('Output');
  useEffect(
    () => runner.store.subscribe((state) => state.status === 'starting' && setSection('Output')),
    [runner],
  );

  return (
    <section class="card console-pane" aria-label="Console">
      <div class="card-bar">
        <div class="segments">
          {SECTIONS.map((name) => (
            <button key={name} type="button" aria-pressed={name === section} onClick={() => setSection(name)}>
              {name}
            </button>
          ))}
        </div>
        <output class="run-status" aria-label="Worker" data-status={status}>
          {STATUS_TEXTS[status]}
        </output>
      </div>
      <div class="console-section" hidden={section !== 'Output'}>
        <OutputLog playground={playground} />
        <Prompt
          runner={runner}
          calls={document.example.calls?.filter((call) => isCallable(call, program.code)) ?? []}
        />
      </div>
      <textarea
        class="standard-input"
        aria-label="Standard input"
        hidden={section !== 'Input'}
        spellcheck={false}
        placeholder="The text that the code reads from its standard input, or from a file such as input.txt."
        value={program.input}
        onInput={(event) => playground.editProgram({ input: event.currentTarget.value })}
      />
    </section>
  );
}
