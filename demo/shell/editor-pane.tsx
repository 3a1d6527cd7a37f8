import './editor-pane.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import { getFixedId, type PlaygroundDocument } from '../documents/documents.js';
import { isWorkerAlive } from '../runner/runner.js';
import { Glyph } from './glyph.js';
import type { Banner, Playground } from './playground.js';

function VersionLinks({ document: { id, example } }: { document: PlaygroundDocument }): JSX.Element {
  return (
    <nav class="segments" aria-label="Version">
      {Object.entries({ Broken: example.id, Fixed: getFixedId(example) }).map(([label, versionId]) => (
        <a key={label} href={`#${versionId}`} aria-current={versionId === id ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}

function BannerBar({ text, link, isError, onClose }: Banner & { onClose(): void }): JSX.Element {
  return (
    <div class="banner" role={isError ? 'alert' : 'status'}>
      <span>{text}</span>
      {link && (
        <input
          class="input"
          aria-label="Link"
          readOnly
          value={link}
          onFocus={(event) => event.currentTarget.select()}
        />
      )}
      <button type="button" class="button quiet" aria-label="Close the message" onClick={onClose}>
        <Glyph name="close" />
      </button>
    </div>
  );
}

export function EditorPane({ playground }: { playground: Playground }): JSX.Element {
  const { store, runner, editor } = playground;
  const { document, isEdited, banner } = useStore(store, (state) => state);
  const canStop = useStore(runner.store, isWorkerAlive);
  const hasPanelEdits = useStore(runner.store, (state) => state.hasEdits && isWorkerAlive(state));
  const container = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => container.current?.append(editor.element), [editor]);

  return (
    <section class="card editor-pane" aria-label="Editor">
      <div class="card-bar">
        <button
          type="button"
          class="button primary"
          title="Run in a new worker, with empty caches (Ctrl+Enter or ⌘+Enter)"
          onClick={() => playground.run()}
        >
          <Glyph name="run" />
          Run
        </button>
        <button
          type="button"
          class="button"
          title="End the worker, and keep what was recorded"
          aria-disabled={!canStop}
          onClick={() => runner.stop()}
        >
          <Glyph name="stop" />
          Stop
        </button>
        <p class="run-note" data-warning={hasPanelEdits || undefined}>
          {hasPanelEdits
            ? 'Run discards your panel edits. The prompt uses them.'
            : 'Each run starts afresh, with empty caches.'}
        </p>
        {document.example.isBug && <VersionLinks document={document} />}
        {isEdited && (
          <button
            type="button"
            class="button quiet"
            title="Restore the original code. Undo brings your edits back."
            onClick={() => playground.restoreOriginal()}
          >
            <Glyph name="restore" />
            <span class="button-label">Reset</span>
          </button>
        )}
        <button
          type="button"
          class="button quiet"
          title="Copy a link that contains this code"
          onClick={() => playground.copyLink()}
        >
          <Glyph name="link" />
          <span class="button-label">Share</span>
        </button>
      </div>
      {banner && <BannerBar {...banner} onClose={() => store.setState({ banner: undefined })} />}
      <div class="editor" ref={container} />
    </section>
  );
}
