import type { KeyId } from '../../../../runtime/protocol/index.js';
import { MAX_ANIMATED_CHANGES } from './list-animator.js';

/**
 * Assigns DOM element ids to nodes. A visible node keeps its element, so that its moves can be animated. When
 * more than MAX_ANIMATED_CHANGES nodes are added at once, they reuse the elements of removed nodes.
 */
export class NodeElements {
  #ids = new Map<KeyId, number>();
  #lastId = 0;

  /** Returns an element id for each key identity in `keys`. */
  assignIds(keys: KeyId[]): number[] {
    const previousIds = this.#ids;
    const retainedIds = keys.map((key) => previousIds.get(key));
    const addedCount = retainedIds.filter((id) => id === undefined).length;
    const reusableIds =
      addedCount > MAX_ANIMATED_CHANGES
        ? [...previousIds.values()].filter((id) => !retainedIds.includes(id))
        : [];
    const ids = retainedIds.map((id) => id ?? reusableIds.shift() ?? ++this.#lastId);
    this.#ids = new Map(keys.map((key, index) => [key, ids[index]]));
    return ids;
  }
}
