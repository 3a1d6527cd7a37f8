import {
  type CacheEvent,
  Code,
  type ListStructure,
  type Notice,
  type Snapshot,
} from '../../../../runtime/protocol/index.js';
import { formatCount, formatDuration, formatPlural } from './quantities.js';

export interface EventText {
  kind: string;
  tone: string;
  /** Details that the kind, the key and the value do not show. */
  note: string;
}

const TONES: Record<number, string | undefined> = {
  [Code.HIT]: 'hit',
  [Code.MISS]: 'miss',
  [Code.PUT]: 'put',
  [Code.SETTLE]: 'put',
  [Code.EVICTION]: 'eviction',
  [Code.THROW]: 'eviction',
  [Code.STRUCTURE]: 'eviction',
  [Code.EXPIRY]: 'miss',
  [Code.NOTICE]: 'miss',
  [Code.GAP]: 'miss',
  [Code.CACHE_GAP]: 'miss',
};

export function describeEvent(event: CacheEvent): EventText {
  const kind = event.code & Code.KIND_BITS;
  const origin = event.code & Code.ORIGIN_BITS;
  const notes = [
    ...getKindNotes(event, kind),
    origin === Code.FROM_PANEL && 'from the panel',
    origin === Code.FROM_STORE && 'from the store',
  ];
  return {
    kind: kind === Code.MISS && event.code & Code.REFRESH ? 'refresh' : Code.getKindName(kind),
    tone: origin === Code.FROM_PANEL && kind !== Code.EVICTION ? 'edited' : (TONES[kind] ?? 'neutral'),
    note: notes.filter(Boolean).join(', '),
  };
}

function getKindNotes({ code, amount, detail, fields }: CacheEvent, kind: number): (string | false)[] {
  const getFlagNote = (flag: number, note: string): string | false => (code & flag) !== 0 && note;
  switch (kind) {
    case Code.HIT:
      return [
        getFlagNote(Code.PINNED, 'pinned'),
        getFlagNote(Code.NO_ENTRY, 'on a cell that was never stored'),
      ];
    case Code.PUT:
      return [
        getFlagNote(Code.PINNED, 'pinned'),
        getFlagNote(Code.PENDING, 'pending'),
        getFlagNote(Code.REINSERTED, 'reinserted at the front'),
        getFlagNote(Code.RESTORED, 'restored by undo'),
        getFlagNote(Code.POSITIONED, 'not at the front'),
      ];
    case Code.EVICTION:
      return ['over capacity'];
    case Code.EXPIRY:
      return ['its ttl elapsed'];
    case Code.DELETE:
      if (code & Code.FILTERED) return ['cacheIf rejected the result, or its ttl was 0'];
      if (code & Code.EXCEEDS_MAX_WEIGHT) return ['its value is heavier than maxWeight'];
      return [
        getFlagNote(Code.PENDING, 'its promise was rejected'),
        getFlagNote(Code.COLLECTED, 'an argument was collected'),
      ];
    case Code.MOVE:
      if (code & Code.POSITIONED) return [fields?.older === undefined ? 'to the end' : 'within the list'];
      return [code & Code.RESTORED ? 'to its previous position, by undo' : 'to the front'];
    case Code.RESIZE:
      return [`maxSize is now ${formatCount(amount)}`];
    case Code.RETURN:
    case Code.THROW:
      return [!Number.isNaN(amount) && `after ${formatDuration(amount)}`];
    case Code.NOTICE:
      return [(detail as Notice | undefined)?.message ?? false];
    case Code.SNAPSHOT: {
      const entries = formatPlural((detail as Snapshot | undefined)?.entries.length ?? 0, 'entry', 'entries');
      return [getFlagNote(Code.CREATED, 'the cache was created'), entries];
    }
    case Code.STRUCTURE: {
      const { defects, omittedCount = 0 } = detail as ListStructure;
      const defectCount = defects.length + omittedCount;
      return [
        defectCount === 0
          ? 'the list is consistent again'
          : `the list has ${formatPlural(defectCount, 'defect')}`,
      ];
    }
    case Code.ENTER:
      return ['before any lookup'];
    case Code.FINISH:
      if (Code.isUnobserved(code)) return ['the settlement of its promise is unknown'];
      return [
        `its promise was ${code & Code.REJECTED ? 'rejected' : 'fulfilled'}${Number.isNaN(amount) ? '' : ` after ${formatDuration(amount)}`}`,
      ];
    case Code.COUNTS:
      return [
        `${formatPlural(fields?.hits ?? 0, 'hit')} and ${formatPlural(fields?.misses ?? 0, 'miss', 'misses')} so far`,
      ];
    case Code.CALL_COUNTS:
      return [
        `${formatPlural(fields?.calls ?? 0, 'call')} so far`,
        fields?.distinctCalls !== undefined && `${formatCount(fields.distinctCalls)} distinct`,
        getFlagNote(Code.RECORDING_PAUSED, 'further calls are only counted'),
      ];
    case Code.GAP:
    case Code.CACHE_GAP:
      return [amount > 0 ? `${formatPlural(amount, 'event')} dropped` : 'events were lost'];
    case Code.DISPOSED:
      return ['the cache no longer exists'];
    default:
      return [];
  }
}
