import { ChangeSet, type EditorState, MapMode, StateEffect, StateField, type Text } from '@codemirror/state';

interface RunVersion {
  doc: Text;
  /** The edits since the run. */
  changes: ChangeSet;
}

const createRunVersion = (doc: Text): RunVersion => ({ doc, changes: ChangeSet.empty(doc.length) });

export const markRun = StateEffect.define();

/** The text that last ran. Locations from the panel and the worker refer to its lines. */
export const runVersion = StateField.define<RunVersion>({
  create: ({ doc }) => createRunVersion(doc),
  update: ({ doc, changes }, transaction) =>
    transaction.effects.some((effect) => effect.is(markRun))
      ? createRunVersion(transaction.newDoc)
      : { doc, changes: changes.compose(transaction.changes) },
});

/** Returns the current number of the line that was `runLine` at the last run, or undefined if it has been deleted. */
export function findCurrentLine(state: EditorState, runLine: number): number | undefined {
  const { doc, changes } = state.field(runVersion);
  if (!Number.isInteger(runLine) || runLine < 1 || runLine > doc.lines) return undefined;
  const { from, to } = doc.line(runLine);
  // The line survives if its first or its last character does.
  const offset = changes.mapPos(from, 1, MapMode.TrackAfter) ?? changes.mapPos(to, -1, MapMode.TrackBefore);
  return offset === null ? undefined : state.doc.lineAt(offset).number;
}
