import { type ArgumentChange, computeCallDigest, readChanges } from '../../../protocol/argument-changes.js';
import { isAccess, KIND_BITS, NOTICE, SNAPSHOT, STRUCTURE } from '../../../protocol/event-codes.js';
import type { EventFields } from '../../../protocol/event-fields.js';
import type {
  CacheDescriptor,
  CacheEvent,
  Notice,
  Snapshot,
  SnapshotEntry,
} from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { type ListStructure, mapStructureKeys } from '../../../protocol/list-structure.js';
import { classifyName, getFieldSensitivity, maxSensitivity, Sensitivity } from './credential-names.js';
import { KeyMasker } from './key-masker.js';
import type { Redactor } from './redactor.js';
import { TextMasker } from './text-masker.js';

/** The metadata fields that hold an enumerated value or identifiers. Every other string is masked. */
const CODE_FIELDS = new Set([
  'kind',
  'keyMode',
  'order',
  'policy',
  'parameters',
  'role',
  'obstacle',
  'valueType',
]);
/** A store names a record by a digest of its key. */
const RECORD_ID = /\b[\da-f]{32,}\b/g;
const PATH_SEGMENT = /"(?:[^"\\]|\\.)*"|(?:\.get\b)|[A-Za-z_$][\w$]*/g;

/**
 * Masks the credentials in a trace, in two passes. The `collect` methods must see the whole trace first, so that
 * a credential is also masked where it occurs before, or without, its name.
 */
export class CredentialMasker implements Redactor {
  readonly #textMasker = new TextMasker();
  readonly #keyMaskers = new Map<number, KeyMasker>();
  /** By cache, for each call that an argument change refers to: its mark after masking. A mark is a digest. */
  readonly #callMarks = new Map<number, Map<string, string>>();

  collectCache(meta: CacheDescriptor): void {
    this.#keyMaskers.set(meta.id, new KeyMasker(meta, this.#textMasker));
    mapStrings(meta, (text) => {
      this.#textMasker.collectSecrets(text);
      return text;
    });
  }

  collectEntry(cacheId: number, { key, value }: Pick<CacheEvent, 'key' | 'value'>, args?: KeyId): void {
    const keyMasker = this.#getKeyMasker(cacheId);
    if (key !== undefined) keyMasker.collectSecrets(key, args);
    if (typeof value === 'string') this.#textMasker.collectSecrets(value, keyMasker.getValueSensitivity(key));
  }

  collectStructure(cacheId: number, structure: ListStructure): void {
    mapStructureKeys(structure, (key) => this.#getKeyMasker(cacheId).collectSecrets(key));
  }

  collectEvent(event: CacheEvent): void {
    const { code, cache, key, value, fields, detail } = event;
    if (key !== undefined || value !== undefined) this.collectEntry(cache, event, fields?.args);
    if (fields?.served !== undefined) this.collectEntry(cache, { key, value: fields.served });
    const kind = code & KIND_BITS;
    if (kind === SNAPSHOT) {
      const { entries, structure } = detail as Snapshot;
      for (const entry of entries) this.collectEntry(cache, entry);
      if (structure) this.collectStructure(cache, structure);
    }
    if (kind === STRUCTURE) this.collectStructure(cache, detail as ListStructure);
    if (kind === NOTICE) this.#textMasker.collectSecrets((detail as Notice).message);
    const changes = readChanges(fields?.changes);
    if (changes === undefined) return;
    this.#callMarks.set(cache, (this.#callMarks.get(cache) ?? new Map()).set(changes.since, ''));
    for (const change of changes.list) {
      for (const text of [change.before, change.after])
        if (text) this.#textMasker.collectSecrets(text, this.#getChangeSensitivity(cache, change));
    }
  }

  redactCache(meta: CacheDescriptor): CacheDescriptor {
    return mapStrings(meta, (text) => this.#textMasker.maskText(text));
  }

  redactKey(cacheId: number, key: KeyId): KeyId {
    return this.#getKeyMasker(cacheId).maskKey(key);
  }

  redactEntry(cacheId: number, entry: SnapshotEntry): SnapshotEntry {
    const keyMasker = this.#getKeyMasker(cacheId);
    const { key, value } = entry;
    return {
      ...entry,
      key: keyMasker.maskKey(key),
      value: typeof value === 'string' ? keyMasker.maskValue(key, value) : value,
    };
  }

  redactEvent(event: CacheEvent): void {
    const { code, cache, key, value, fields } = event;
    if (key !== undefined) event.key = this.#getKeyMasker(cache).maskKey(key, fields?.args);
    if (typeof value === 'string') event.value = this.#getKeyMasker(cache).maskValue(key, value);
    if (fields) event.fields = this.#maskFields(cache, fields);
    if (fields?.served !== undefined)
      event.fields = { ...event.fields, served: this.#getKeyMasker(cache).maskValue(key, fields.served) };
    if ((code & KIND_BITS) === NOTICE) event.detail = this.#maskNotice(cache, key, event.detail as Notice);

    const marks = this.#callMarks.get(cache);
    if (marks && key !== undefined && isAccess(code & KIND_BITS)) {
      const mark = computeCallDigest(key, fields?.args);
      if (marks.has(mark)) marks.set(mark, computeCallDigest(event.key as KeyId, event.fields?.args));
    }
  }

  #getKeyMasker(cacheId: number): KeyMasker {
    return this.#keyMaskers.get(cacheId) as KeyMasker;
  }

  #maskNotice(cacheId: number, key: KeyId | undefined, { topic, message }: Notice): Notice {
    const masked = this.#getKeyMasker(cacheId).maskValue(key, message);
    if (topic !== 'store') return { topic, message: masked };
    return { topic, message: masked.replace(RECORD_ID, (id) => this.#textMasker.getPlaceholder(id)) };
  }

  #maskFields(cacheId: number, fields: EventFields): EventFields {
    const { args, older, changes } = fields;
    if (args === undefined && older === undefined && changes === undefined) return fields;
    const keyMasker = this.#getKeyMasker(cacheId);
    return {
      ...fields,
      args: args === undefined ? undefined : keyMasker.maskArguments(args),
      older: older === undefined ? undefined : keyMasker.maskKey(older),
      changes: this.#maskChanges(cacheId, changes),
    };
  }

  #maskChanges(cacheId: number, field: string | undefined): string | undefined {
    const changes = readChanges(field);
    if (changes === undefined) return undefined;
    const list = changes.list.map((change): ArgumentChange => {
      const sensitivity = this.#getChangeSensitivity(cacheId, change);
      const [before, after] = [change.before, change.after].map(
        (text) => text && this.#textMasker.maskText(text, sensitivity),
      );
      return { ...change, path: this.#textMasker.maskText(change.path), before, after };
    });
    return JSON.stringify({ ...changes, since: this.#callMarks.get(cacheId)?.get(changes.since), list });
  }

  /** Follows a path such as `.headers.get("cookie")` from the parameter down, as the scanner follows brackets. */
  #getChangeSensitivity(cacheId: number, { argument, path }: ArgumentChange): Sensitivity {
    let sensitivity = this.#getKeyMasker(cacheId).getArgumentSensitivity(argument);
    for (const name of path.match(PATH_SEGMENT) ?? []) {
      if (name === 'length') return Sensitivity.NONE;
      sensitivity = maxSensitivity(getFieldSensitivity(sensitivity), classifyName(name));
    }
    return sensitivity;
  }
}

function mapStrings<T>(value: T, transform: (text: string) => string): T {
  if (typeof value === 'string') return transform(value) as T;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, transform)) as T;
  const fields = Object.entries(value).map(([name, field]) => [
    name,
    CODE_FIELDS.has(name) ? field : mapStrings(field, transform),
  ]);
  return Object.fromEntries(fields);
}
