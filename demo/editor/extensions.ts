import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { searchKeymap } from '@codemirror/search';
import type { Extension } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  MatchDecorator,
  placeholder,
  ViewPlugin,
  type ViewUpdate,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { lineMarks } from './line-marks.js';
import { runVersion } from './run-lines.js';

/** editor.css has the colours of these classes. */
const TOKEN_CLASSES = HighlightStyle.define([
  { tag: tags.comment, class: 'token-comment' },
  { tag: [tags.string, tags.regexp], class: 'token-string' },
  { tag: tags.keyword, class: 'token-keyword' },
  { tag: [tags.number, tags.bool, tags.null], class: 'token-number' },
  { tag: [tags.typeName, tags.className], class: 'token-type' },
  {
    tag: [
      tags.function(tags.variableName),
      tags.function(tags.propertyName),
      tags.function(tags.definition(tags.variableName)),
    ],
    class: 'token-function',
  },
]);

/** The comment with which an example points at its bug or its fix. */
export const BUG_COMMENT = /\/\/ The (bug|fix):.*/g;

const bugComments = new MatchDecorator({
  regexp: BUG_COMMENT,
  decoration: ([, kind]) => Decoration.mark({ class: `editor-${kind}` }),
});

export const EDITOR_EXTENSIONS: Extension = [
  lineNumbers(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  javascript({ typescript: true }),
  syntaxHighlighting(TOKEN_CLASSES),
  placeholder('Paste JavaScript or TypeScript here.'),
  keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...searchKeymap, ...historyKeymap, indentWithTab]),
  EditorView.contentAttributes.of({ 'aria-label': 'Code', tabindex: '0' }),
  ViewPlugin.define(
    (view) => ({
      decorations: bugComments.createDeco(view),
      update(update: ViewUpdate): void {
        this.decorations = bugComments.updateDeco(update, this.decorations);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  ),
  lineMarks,
  runVersion,
];
