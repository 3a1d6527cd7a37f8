import MagicString from 'magic-string';
import { INSERTION_END, INSERTION_START } from '../protocol/insertion-markers.js';

function markInsertion(text: string): string {
  return text && INSERTION_START + text + INSERTION_END;
}

/** Brackets each insertion with comments, so that `removeInsertions` can recover the source of a function. */
export class MarkedEdits extends MagicString {
  override appendLeft(index: number, text: string): this {
    return super.appendLeft(index, markInsertion(text));
  }

  override appendRight(index: number, text: string): this {
    return super.appendRight(index, markInsertion(text));
  }

  override prependLeft(index: number, text: string): this {
    return super.prependLeft(index, markInsertion(text));
  }

  override prependRight(index: number, text: string): this {
    return super.prependRight(index, markInsertion(text));
  }
}
