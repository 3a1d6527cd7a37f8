import { createStore, type StoreApi } from 'zustand/vanilla';
import { SCRATCH } from '../catalog/catalog.js';
import { findDocument, type PlaygroundDocument } from '../documents/documents.js';
import { loadDraft, saveDraft } from '../documents/drafts.js';
import type { Program } from '../documents/program.js';
import { encodeLink } from '../documents/share-link.js';
import { Editor } from '../editor/editor.js';
import { Runner } from '../runner/runner.js';
import { PagePanel } from './page-panel.js';

export interface Banner {
  text: string;
  link?: string;
  isError?: boolean;
}

export interface PlaygroundState {
  document: PlaygroundDocument;
  program: Program;
  /** `program` differs from the document's original. */
  isEdited: boolean;
  banner: Banner | undefined;
}

const STORAGE_BANNER: Banner = {
  text: 'The browser’s storage is blocked or full, so a reload will lose this draft.',
  isError: true,
};

function loadState(hash: string): PlaygroundState {
  const document = findDocument(hash);
  const draft = loadDraft(document.id);
  const banner = document.error ? { text: document.error, isError: true } : undefined;
  return { document, program: draft ?? document.original, isEdited: draft !== undefined, banner };
}

/** Connects the open document, the editor, the runner and the panel. */
export class Playground {
  readonly store: StoreApi<PlaygroundState> = createStore(() => loadState(location.hash));
  readonly editor: Editor = new Editor({
    onChange: (code) => this.editProgram({ code }),
    onRun: () => this.run(),
  });
  readonly panel: PagePanel = new PagePanel(this.editor);
  readonly runner: Runner = new Runner({
    onReset: () => this.panel.clear(),
    onError: (line, message) => this.editor.markError(line, message),
  });

  /** Opens the document that the URL names. Only an unedited example runs without a click. */
  openDocument(): void {
    this.store.setState(loadState(location.hash));
    const { document, program, isEdited } = this.store.getState();
    const { example } = document;
    window.document.title = example === SCRATCH ? 'LRU Lens playground' : `${example.title} · LRU Lens`;
    this.editor.open(program.code);
    this.runner.reset();
    this.panel.resetFilters();
    if (isEdited || document.isFromLink) return;
    this.panel.setView(example.view ?? 'entries');
    this.run();
  }

  run(): void {
    this.editor.startRun();
    this.runner.run(this.store.getState().program);
  }

  editProgram(change: Partial<Program>): void {
    const { document, program: previous } = this.store.getState();
    const program = { ...previous, ...change };
    const isEdited = program.code !== document.original.code || program.input !== document.original.input;
    const isSaved = saveDraft(document.id, isEdited ? program : undefined);
    this.store.setState({ program, isEdited, banner: isSaved ? undefined : STORAGE_BANNER });
  }

  restoreOriginal(): void {
    const { original } = this.store.getState().document;
    this.editor.replaceCode(original.code);
    this.editProgram(original);
  }

  async copyLink(): Promise<void> {
    let link: string | undefined;
    try {
      link = new URL(`${location.pathname}#${encodeLink(this.store.getState().program)}`, location.href).href;
      await navigator.clipboard.writeText(link);
      this.store.setState({
        banner: { text: 'Copied. The link contains the code, and nothing was uploaded.', link },
      });
    } catch (error) {
      const banner = link
        ? { text: 'Copy this link:', link }
        : { text: (error as Error).message, isError: true };
      this.store.setState({ banner });
    }
  }
}
