import { toUnicodeEscape } from '../../../runtime/analysis/formatting/index.js';

/** C0 and C1 controls, bidirectional controls, and the Unicode line and paragraph separators. */
const CONTROLS = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Escapes control characters, which a terminal would execute. Applied to all text from a file or a script. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, toUnicodeEscape);
}

/** Returns indented JSON with every control character in its strings escaped. It parses to the same value. */
export function stringifyEscaped(value: unknown): string {
  return JSON.stringify(value, null, 2).split('\n').map(escapeControls).join('\n');
}
