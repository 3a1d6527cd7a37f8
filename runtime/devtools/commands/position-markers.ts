// Tracks the list position of an entry that an edit removed, while the application keeps reordering the cache. A marker
// is stored relative to its anchor, the next older entry. When the anchor moves or is removed, the marker passes to the
// entry older than that, which is recorded in advance because an event follows its change.

import type { Target, TargetEntry } from '../../cache/probe.js';
import type { KeyId } from '../../protocol/key-id.js';
import { getIdentity } from './key-index.js';

export interface PositionMarker {
  /** The next newer marker with the same anchor. */
  newer: PositionMarker | undefined;
  /** No undo record references it any more. */
  released: boolean;
}

export interface Anchor {
  key: unknown;
  identity: KeyId;
}

/** The markers of one anchor. Without an anchor, they are at the least recently used end. */
interface Run {
  anchor: Anchor | undefined;
  behind: Anchor | undefined;
  oldest: PositionMarker;
  newest: PositionMarker;
}

export class PositionMarkers {
  readonly #target: Target;
  readonly #byAnchor = new Map<KeyId | undefined, Run>();
  readonly #byBehind = new Map<KeyId, Run>();

  constructor(target: Target) {
    this.#target = target;
  }

  /** Marks the position of `entry`, which must still be cached, or by default the least recently used end. */
  mark(entry?: TargetEntry): PositionMarker {
    const marker = { newer: undefined, released: false };
    this.#attach(entry && this.#getOlderAnchor(entry.key), marker, marker);
    return marker;
  }

  /** Marks the position immediately newer than `entry`, which must still be cached. */
  markAhead(entry: TargetEntry): PositionMarker {
    const marker = { newer: undefined, released: false };
    this.#attach(this.#createAnchor(entry), marker, marker);
    return marker;
  }

  /** Handles the promotion or removal of an entry. With `cleared`, all older entries were removed too. */
  handleDeparture(identity: KeyId, cleared = false): void {
    const run = this.#byAnchor.get(identity);
    if (run) {
      this.#byAnchor.delete(identity);
      if (run.behind) this.#byBehind.delete(run.behind.identity);
      this.#attach(cleared ? undefined : run.behind, run.oldest, run.newest);
    }
    const watching = this.#byBehind.get(identity);
    if (watching === undefined || cleared) return;
    this.#byBehind.delete(identity);
    this.#trackOlderEntry(watching);
  }

  onClear(): void {
    for (const identity of [...this.#byAnchor.keys()])
      if (identity !== undefined) this.handleDeparture(identity, true);
  }

  /**
   * Consumes the markers in `entries`, and discards the released ones.
   *
   * @param restoreEntries Receives each entry with its next older neighbour, oldest first.
   */
  fill(
    entries: Map<PositionMarker, TargetEntry>,
    restoreEntries: (placements: { entry: TargetEntry; older: Anchor | undefined }[]) => void,
  ): void {
    const placements: { entry: TargetEntry; older: Anchor | undefined }[] = [];
    const remaining: [PositionMarker, Anchor | undefined][] = [];
    for (const run of this.#byAnchor.values()) {
      let older = run.anchor;
      for (let marker: PositionMarker | undefined = run.oldest; marker; marker = marker.newer) {
        const entry = entries.get(marker);
        if (entry) {
          placements.push({ entry, older });
          older = this.#createAnchor(entry);
        } else if (!marker.released) remaining.push([marker, older]);
      }
    }
    this.#byAnchor.clear();
    this.#byBehind.clear();
    try {
      restoreEntries(placements);
    } finally {
      for (const [marker, anchor] of remaining) {
        marker.newer = undefined;
        this.#attach(anchor, marker, marker);
      }
    }
  }

  #attach(anchor: Anchor | undefined, oldest: PositionMarker, newest: PositionMarker): void {
    const known = this.#byAnchor.get(anchor?.identity);
    if (known) {
      known.newest.newer = oldest;
      known.newest = newest;
      return;
    }
    const run = { anchor, behind: undefined, oldest, newest };
    this.#byAnchor.set(anchor?.identity, run);
    this.#trackOlderEntry(run);
  }

  #trackOlderEntry(run: Run): void {
    run.behind = run.anchor && this.#getOlderAnchor(run.anchor.key);
    if (run.behind) this.#byBehind.set(run.behind.identity, run);
  }

  #getOlderAnchor(key: unknown): Anchor | undefined {
    const entry = this.#target.order?.getOlder(key);
    return entry && this.#createAnchor(entry);
  }

  #createAnchor({ key }: TargetEntry): Anchor {
    return { key, identity: getIdentity(this.#target, key) };
  }
}
