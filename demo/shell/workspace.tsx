import './workspace.css';
import type { ComponentChildren, JSX } from 'preact';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import { ConsolePane } from './console-pane.js';
import { EditorPane } from './editor-pane.js';
import type { Playground } from './playground.js';

function renderInlineCode(text: string): ComponentChildren {
  return text.split('`').map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part));
}

export function Workspace({ playground }: { playground: Playground }): JSX.Element {
  const { id, example } = useStore(playground.store, (state) => state.document);
  const isFixedVersion = example.isBug && id !== example.id;
  return (
    <main class="workspace">
      <div class="description">
        <h1>{example.title}</h1>
        <p>{renderInlineCode(example.summary)}</p>
        <p class="description-hint">
          {isFixedVersion
            ? 'This is the fixed version, which has no finding.'
            : renderInlineCode(example.hint)}
        </p>
      </div>
      <EditorPane playground={playground} />
      <ConsolePane playground={playground} />
    </main>
  );
}
