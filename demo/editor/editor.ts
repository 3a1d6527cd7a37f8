import './editor.css';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import type { SourceEditor, SourceLocation } from 'lru-lens/panel';
import { PROGRAM_FILE } from '../compile/host-names.js';
import { BUG_COMMENT, EDITOR_EXTENSIONS } from './extensions.js';
import { type LineMarks, setLineMarks } from './line-marks.js';
import { findCurrentLine, markRun } from './run-lines.js';

const SCROLL_MARGIN_PX = 56;

export interface EditorCallbacks {
  onChange(code: string): void;
  onRun(): void;
}

/** The code editor. Every line number that it is given refers to the text of the last run. */
export class Editor implements SourceEditor {
  readonly #view = new EditorView();
  readonly #extensions: Extension;

  constructor({ onChange, onRun }: EditorCallbacks) {
    const run = (): boolean => {
      onRun();
      return true;
    };
    this.#extensions = [
      keymap.of([{ key: 'Mod-Enter', run }]),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
      EDITOR_EXTENSIONS,
    ];
  }

  get element(): HTMLElement {
    return this.#view.dom;
  }

  /** Shows another document, with an empty undo history, and scrolls to an example's bug or fix. */
  open(code: string): void {
    this.#view.setState(EditorState.create({ doc: code, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTo(0, 0);
    const offset = this.#view.state.doc.toString().search(BUG_COMMENT);
    if (offset >= 0)
      this.#view.dispatch({ effects: EditorView.scrollIntoView(offset, { yMargin: SCROLL_MARGIN_PX }) });
  }

  /** Replaces the text, as an edit that can be undone. */
  replaceCode(code: string): void {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: code } });
  }

  /** Removes the marks, and records the current text as the one that runs. */
  startRun(): void {
    const noMarks = { error: undefined, location: undefined, event: undefined };
    this.#view.dispatch({ effects: [markRun.of(null), setLineMarks.of(noMarks)] });
  }

  markError(line: number, message: string): void {
    this.#markLine('error', line, { message });
  }

  /** Highlights a line, and moves the cursor to it. Returns false if the line has been deleted. */
  revealLine(runLine: number): boolean {
    const anchor = this.#markLine('location', runLine);
    if (anchor === undefined) return false;
    this.#view.dispatch({ selection: { anchor } });
    // In a narrow window, the page scrolls too.
    this.element.scrollIntoView({ block: 'nearest' });
    return true;
  }

  openLocation({ file, line }: SourceLocation): boolean {
    return file === PROGRAM_FILE && this.revealLine(line);
  }

  highlightLocation(location: SourceLocation | undefined): void {
    this.#markLine('event', location?.file === PROGRAM_FILE ? location.line : undefined);
  }

  /** Moves or removes the mark of `kind`, and returns the offset of its line. */
  #markLine(kind: keyof LineMarks, runLine: number | undefined, details?: object): number | undefined {
    const { state, scrollDOM } = this.#view;
    const line = runLine === undefined ? undefined : findCurrentLine(state, runLine);
    this.#view.dispatch({ effects: setLineMarks.of({ [kind]: line && { line, ...details } }) });
    if (line === undefined) return undefined;
    const { from } = state.doc.line(line);
    // CodeMirror's scrollIntoView would also scroll the page, away from the time slider that is being dragged.
    const { top } = this.#view.lineBlockAt(from);
    const { scrollTop, clientHeight } = scrollDOM;
    if (top < scrollTop || top > scrollTop + clientHeight - SCROLL_MARGIN_PX)
      scrollDOM.scrollTop = top - clientHeight / 3;
    return from;
  }
}
