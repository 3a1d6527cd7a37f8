import { type EditorState, type Range, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view';

/** The marked line of each kind. An edit removes them all. */
export interface LineMarks {
  error?: { line: number; message: string } | undefined;
  /** The target of a source link. */
  location?: { line: number } | undefined;
  /** The current event in time travel. */
  event?: { line: number } | undefined;
}

const MAX_MESSAGE_LENGTH = 300;

class MessageWidget extends WidgetType {
  constructor(readonly message: string) {
    super();
  }

  override eq({ message }: MessageWidget): boolean {
    return message === this.message;
  }

  toDOM(): HTMLElement {
    const textContent = this.message.slice(0, MAX_MESSAGE_LENGTH);
    return Object.assign(document.createElement('div'), { className: 'editor-message', textContent });
  }
}

function createDecorations({ doc }: EditorState, marks: LineMarks): DecorationSet {
  const ranges: Range<Decoration>[] = [];
  for (const [kind, mark] of Object.entries(marks)) {
    if (!mark) continue;
    const { from, to } = doc.line(mark.line);
    ranges.push(Decoration.line({ class: `editor-line-${kind}` }).range(from));
    if ('message' in mark)
      ranges.push(
        Decoration.widget({ widget: new MessageWidget(mark.message), block: true, side: 1 }).range(to),
      );
  }
  return Decoration.set(ranges, true);
}

export const setLineMarks = StateEffect.define<LineMarks>();

export const lineMarks = StateField.define<LineMarks>({
  create: () => ({}),
  update(marks, { docChanged, effects }): LineMarks {
    const change = effects.find((effect) => effect.is(setLineMarks))?.value;
    if (docChanged) return {};
    return change ? { ...marks, ...change } : marks;
  },
  provide: (field) =>
    EditorView.decorations.compute([field], (state) => createDecorations(state, state.field(field))),
});
