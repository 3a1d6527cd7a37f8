import type { ComponentChildren } from 'preact';
import { LabelTruncator, NAME_WORD } from '../../../../runtime/analysis/formatting/index.js';
import { renderTokens } from '../../ui/components/preview.js';
import { countFittingCharacters } from '../../ui/components/text-width.js';
import { sliceTokens } from '../../ui/format/preview-tokens.js';

const MIN_NAME_CHARACTERS = 8;

export type NameRenderer = (name: string, width: number) => ComponentChildren;

/**
 * Creates a renderer that lets CSS truncate the end of a name. If the remaining prefix also matches another
 * of `visibleNames`, it renders the distinguishing parts instead.
 */
export function createNameRenderer(visibleNames: string[]): NameRenderer {
  const truncator = new LabelTruncator(() => visibleNames, NAME_WORD);
  return (name, width) => {
    // In this font `…` is wider than the average character.
    const maxCharacters = Math.max(countFittingCharacters(width, name) - 1, MIN_NAME_CHARACTERS);
    const prefix = name.slice(0, maxCharacters - 1);
    const isAmbiguous =
      name.length > maxCharacters + 1 &&
      visibleNames.some((other) => other !== name && other.startsWith(prefix));
    return isAmbiguous
      ? renderTokens(sliceTokens([{ kind: 'plain', text: name }], truncator.selectSpans(name, maxCharacters)))
      : name;
  };
}
