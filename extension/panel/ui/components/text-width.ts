import { createContext } from 'preact';

/** The width in pixels of a monospace character, in the widest font of the stack. */
export const CHARACTER_WIDTH = 6.7;

/** The width in pixels of a digit in the default font. */
export const DIGIT_WIDTH = 7.7;

/** The usual maximum width of a scrollbar, in pixels. */
export const SCROLLBAR_WIDTH = 17;

/** The width of the side pane that a component is in. */
export const PaneWidth = createContext<number | undefined>(undefined);

const WIDE_CHARACTERS = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

/** Returns how many characters of `text` fit in `width` pixels. East Asian characters count double. */
export function countFittingCharacters(width: number, text: string): number {
  const ratio = text.length / (text.length + (text.match(WIDE_CHARACTERS)?.length ?? 0)) || 1;
  return Math.max(1, Math.floor((ratio * width) / CHARACTER_WIDTH));
}
