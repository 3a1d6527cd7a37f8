import { LIBRARIES } from '../../../adapters/memoizers/catalog/index.js';
import { KeyNumbers } from '../../../analysis/sizing/key-numbers.js';
import { KIND_BITS, NOTICE } from '../../../protocol/event-codes.js';
import {
  type CacheDescriptor,
  type CacheEvent,
  FEATURES,
  type Notice,
  type ReactApi,
  type SnapshotEntry,
} from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { anonymizeReactChanges } from './anonymize-changes.js';
import type { Redactor } from './redactor.js';

/** An identifier, or a member of a class or hook, such as `Shop.price`. A space, hyphen or other dot comes from data. */
const CODE_NAME = /^(?:(?:use)?\p{Lu}[\p{L}\d_$]*\.(?=[\p{Ll}_$#]))?#?[\p{L}_$][\p{L}\d_$]*$/u;
/** Digits that belong to a word, as in `fib2`, `grid3d` and `sha256`. Any others may be an id. */
const WORD_WITH_DIGITS =
  /(?:sha|base|utf|int|float|crc)(?:16|32|64|256|512)(?!\d)|(?<=^\D*\p{L})\d(?!.*\d)/giu;
const MAX_NAME_LENGTH = 48;

/** A custom adapter may call its library anything, so only these are known to say nothing. */
const PUBLIC_LIBRARIES = new Set(['hand-written', 'react', ...LIBRARIES.map(({ name }) => name)]);

/** Whether an anonymized trace keeps this cache's name. */
export function keepsName({ name, source }: CacheDescriptor): boolean {
  if (source.kind === 'file' || name.length > MAX_NAME_LENGTH) return false;
  return CODE_NAME.test(name) && !/\d/.test(name.replace(WORD_WITH_DIGITS, ''));
}

/** Removes all application data. Keys are numbered, since a hash can be reversed by brute force. */
export class Anonymizer implements Redactor {
  readonly #keys = new KeyNumbers<KeyId>();
  readonly #names = new KeyNumbers<string>();
  readonly #reactApis = new Map<number, ReactApi>();
  readonly #packages = new KeyNumbers<string>();

  redactKey(_cacheId: number, key: KeyId): KeyId {
    return this.#getKeyAlias(key);
  }

  redactEntry(_cacheId: number, entry: SnapshotEntry): SnapshotEntry {
    return { ...entry, key: this.#getKeyAlias(entry.key), value: undefined };
  }

  redactEvent(event: CacheEvent): void {
    const { code, key, fields, detail } = event;
    if (key !== undefined) event.key = this.#getKeyAlias(key);
    event.value = undefined;
    const reactApi = this.#reactApis.get(event.cache);
    event.fields = fields && {
      ...fields,
      args: fields.args === undefined ? undefined : this.#getKeyAlias(fields.args),
      older: fields.older === undefined ? undefined : this.#getKeyAlias(fields.older),
      line: undefined,
      changes: reactApi && anonymizeReactChanges(fields.changes, reactApi === 'memo'),
      served: undefined,
      causes: undefined,
    };
    if ((code & KIND_BITS) === NOTICE)
      event.detail = { topic: (detail as Notice).topic, message: 'The details were left out of this trace.' };
  }

  /** An allowlist, so a new metadata field is omitted until it is added here. */
  redactCache(meta: CacheDescriptor): CacheDescriptor {
    const { id, kind, keyMode, ttl, perInstance, library, order, policy, maxWeight, lacks, source } = meta;
    if (meta.react) this.#reactApis.set(id, meta.react.api);
    return {
      id,
      name: this.#redactName(meta),
      kind,
      keyMode,
      ttl,
      checksExpiry: meta.checksExpiry,
      perInstance,
      store: meta.store && 'a store',
      library: library && (PUBLIC_LIBRARIES.has(library) ? library : this.#getPackageAlias(library)),
      dependency: meta.dependency && this.#getPackageAlias(meta.dependency),
      order,
      policy,
      generationSize: meta.generationSize,
      maxWeight,
      worksAfterHit: meta.worksAfterHit,
      react: meta.react && {
        api: meta.react.api,
        component: this.#redactName({ ...meta, name: meta.react.component }),
      },
      graph: meta.graph && { id: meta.graph.id, inputs: meta.graph.inputs.map(({ id }) => ({ id })) },
      uncached: meta.uncached && {
        form: meta.uncached.form,
        destructures: meta.uncached.destructures,
        lookupLine: meta.uncached.lookupLine && 0,
        sideEffectLine: meta.uncached.sideEffectLine && 0,
      },
      lacks:
        lacks &&
        Object.fromEntries(
          FEATURES.filter((feature) => lacks[feature]).map((feature) => [
            feature,
            'This cache does not offer that.',
          ]),
        ),
      source: { id: source.id, kind: source.kind, label: `${source.kind} ${source.id}` },
    };
  }

  #redactName(meta: CacheDescriptor): string {
    return keepsName(meta) ? meta.name : `cache ${this.#names.getNumber(meta.name) + 1}`;
  }

  #getKeyAlias(key: KeyId): string {
    return `k${this.#keys.getNumber(getKeyIdentity(key)) + 1}`;
  }

  #getPackageAlias(name: string): string {
    return `package ${this.#packages.getNumber(name) + 1}`;
  }
}
