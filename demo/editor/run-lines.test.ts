import { EditorState } from '@codemirror/state';
import { expect, test } from 'vitest';
import { findCurrentLine, markRun, runVersion } from './run-lines.js';

const initial = EditorState.create({ doc: 'aa\nbb\ncc', extensions: runVersion });
const listLines = (state) => [1, 2, 3, 4].map((line) => findCurrentLine(state, line));

test.each([
  ['an inserted line', { from: 3, insert: 'new\n' }, [1, 3, 4]],
  ['a deleted line', { from: 3, to: 6 }, [1, undefined, 2]],
  ['an edit at the start of a line', { from: 3, to: 4, insert: 'x' }, [1, 2, 3]],
  ['a paste over everything', { from: 0, to: 8, insert: 'x\ny\nz' }, [undefined, undefined, undefined]],
])('the lines of the last run follow %s', (_, changes, expected) => {
  expect(listLines(initial.update({ changes }).state)).toEqual([...expected, undefined]);
});

test('a run makes the current text the reference', () => {
  const { state } = initial.update({ changes: { from: 0, insert: '\n' } });
  expect(listLines(state.update({ effects: markRun.of(null) }).state)).toEqual([1, 2, 3, 4]);
});
