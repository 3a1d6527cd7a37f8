import type { CacheDescriptor } from '../../../protocol/events.js';
import {
  addCurrentLabels,
  getCurrentLabels,
  getKeyIdentity,
  getKeyParts,
  getStableId,
  IDENTITY_SEPARATOR,
  type KeyId,
  PART_SEPARATOR,
  TAG_SEPARATOR,
} from '../../../protocol/key-id.js';
import { hasPlaceholder, PLACEHOLDER } from '../../../protocol/masked-text.js';
import { classifyName, maxSensitivity, minSensitivity, Sensitivity } from './credential-names.js';
import { isHeaderName } from './find-secrets.js';
import type { TextMasker } from './text-masker.js';

const NAME_LITERAL = /^"([\w./:-]{1,80})"$/;
/** A tag without a digest: the serial number of an object or a symbol. */
const SERIAL = /^\d{1,15}$/;
const MAX_COLLECTED_KEYS = 1 << 16;
const WORDS = /[\p{L}\p{N}]+/gu;

/** Whether a digest of this value could confirm a guess of a credential: one that is masked, or cut from the label. */
function mayHideCredential(maskedLabel: string): boolean {
  return hasPlaceholder(maskedLabel) || (maskedLabel.includes('…') && /[{=:]/.test(maskedLabel));
}

/** Masks the keys and argument lists of one cache. Two masked keys name one entry exactly when the originals do. */
export class KeyMasker {
  readonly #meta: CacheDescriptor;
  readonly #textMasker: TextMasker;
  readonly #nameSensitivity: Sensitivity;
  readonly #parameterSensitivities: Sensitivity[];
  readonly #lastCredentialIndex: number;
  /** An identity is masked once, at its first use, because the arguments that accompany it may vary. */
  readonly #maskedIdentities = new Map<KeyId, KeyId>();
  /** Keys repeat, so recently collected ones are skipped. */
  readonly #collectedKeys = new Set<KeyId>();
  /** The keys that are the name of a credential, such as `"api_key"`. */
  readonly #credentialNameKeys = new Set<KeyId>();
  /** By key, the credentials in its arguments that are too short to search the whole trace for. */
  readonly #shortSecrets = new Map<KeyId, Set<string>>();
  /** Its keys may be computed from its arguments, so that even a numeric key can be a hash of a credential. */
  #hasComputedKeys = false;

  constructor(meta: CacheDescriptor, textMasker: TextMasker) {
    this.#meta = meta;
    this.#textMasker = textMasker;
    this.#nameSensitivity = classifyName(meta.name);
    this.#parameterSensitivities = (meta.parameters ?? []).map((name) => classifyName(name));
    // A React cache's key is the number of an instance, and not its parameters.
    this.#lastCredentialIndex = meta.react
      ? -1
      : this.#parameterSensitivities.findLastIndex((sensitivity) => sensitivity >= Sensitivity.STRINGS);
  }

  /** The arguments of `verifyToken` may be tokens, whatever its parameters are called. */
  getArgumentSensitivity(index: number): Sensitivity {
    const inherited = minSensitivity(this.#nameSensitivity, Sensitivity.RANDOM_STRINGS);
    return maxSensitivity(this.#parameterSensitivities[index] ?? Sensitivity.NONE, inherited);
  }

  /** The value is a credential if the cache or the key names one: `getToken()`, `settings.get("api_key")`. */
  getValueSensitivity(key: KeyId | undefined): Sensitivity {
    const resultSensitivity = minSensitivity(this.#nameSensitivity, Sensitivity.STRINGS);
    return key !== undefined && this.#credentialNameKeys.has(key) ? Sensitivity.STRINGS : resultSensitivity;
  }

  /** Masks a result, an error or a notice that belongs to `key`, and so may repeat its arguments. */
  maskValue(key: KeyId | undefined, value: string): string {
    const shortSecrets = key === undefined ? undefined : this.#shortSecrets.get(key);
    return this.#textMasker.maskText(value, this.getValueSensitivity(key), shortSecrets);
  }

  collectSecrets(key: KeyId, args?: KeyId): void {
    if (args !== undefined) {
      this.#hasComputedKeys = true;
      this.#collectLabels(key, args);
    }
    if ((typeof key === 'number' && this.#lastCredentialIndex !== 0) || this.#collectedKeys.has(key)) return;
    if (this.#collectedKeys.size >= MAX_COLLECTED_KEYS) this.#collectedKeys.clear();
    this.#collectedKeys.add(key);
    this.#collectLabels(key, key);
  }

  /** @param id The key itself, or the arguments of one of its calls. */
  #collectLabels(key: KeyId, id: KeyId): void {
    const currentLabels = getCurrentLabels(id);
    if (currentLabels !== undefined) this.#collectLabels(key, currentLabels);
    const labels = getKeyParts(id).map(({ label }) => label);
    for (const [index, label] of labels.entries()) {
      for (const secret of this.#textMasker.collectSecrets(
        label,
        this.#getPartSensitivity(index, labels[index - 1]),
      ))
        this.#shortSecrets.set(key, (this.#shortSecrets.get(key) ?? new Set()).add(secret));
      const name = NAME_LITERAL.exec(label)?.[1];
      if (name && classifyName(name) >= Sensitivity.STRINGS) this.#credentialNameKeys.add(key);
    }
  }

  /** @param args The call's arguments, where the event has them apart from the key. */
  maskKey(key: KeyId, args?: KeyId): KeyId {
    return addCurrentLabels(this.#maskStableKey(getStableId(key), args), this.#maskCurrentLabels(key));
  }

  maskArguments(args: KeyId): KeyId {
    return addCurrentLabels(this.#maskParts(getStableId(args)), this.#maskCurrentLabels(args));
  }

  #maskCurrentLabels(id: KeyId): string | undefined {
    const labels = getCurrentLabels(id);
    return labels && String(this.#maskParts(labels));
  }

  #maskStableKey(key: KeyId, args: KeyId | undefined): KeyId {
    if (typeof key === 'number' && this.#lastCredentialIndex < 0 && !this.#hasComputedKeys) return key;
    const identity = getKeyIdentity(key);
    const ownArguments = identity === key ? '' : (key as string).slice((identity as string).length);
    const hasIdentity = typeof key === 'string' && key.startsWith(IDENTITY_SEPARATOR);
    let masked = this.#maskedIdentities.get(identity);
    if (masked === undefined) {
      masked = hasIdentity
        ? this.#maskIdentity((identity as string).slice(1, -1), args ?? ownArguments)
        : this.#maskPlainKey(key, args);
      this.#maskedIdentities.set(identity, masked);
    }
    return hasIdentity ? `${masked}${this.maskArguments(ownArguments)}` : masked;
  }

  #maskParts(args: KeyId): KeyId {
    const parts = String(args).split(PART_SEPARATOR);
    const masked = parts
      .map((part, index) => this.#maskPart(part, this.#getPartSensitivity(index, parts[index - 1])))
      .join(PART_SEPARATOR);
    return masked === String(args) ? args : masked;
  }

  #getPartSensitivity(index: number, previousLabel = ''): Sensitivity {
    const name = NAME_LITERAL.exec(previousLabel)?.[1];
    const named = name !== undefined && isHeaderName(name) ? classifyName(name) : Sensitivity.NONE;
    return maxSensitivity(this.getArgumentSensitivity(index), named);
  }

  #maskPart(part: string, sensitivity: Sensitivity): string {
    const tagIndex = part.indexOf(TAG_SEPARATOR);
    if (tagIndex < 0) return this.#textMasker.maskText(part, sensitivity);
    const label = this.#textMasker.maskText(part.slice(0, tagIndex), sensitivity);
    const tag = part.slice(tagIndex + 1);
    if (SERIAL.test(tag) || !mayHideCredential(label)) return label + TAG_SEPARATOR + tag;
    const serial = /^\d+~/.exec(tag)?.[0] ?? '';
    return label + TAG_SEPARATOR + serial + this.#textMasker.getPlaceholder(tag.slice(serial.length));
  }

  /** An identity is the digest of a structural key, the result of a key function, or a serial number. */
  #maskIdentity(identity: string, args: KeyId): string {
    const maskedArguments = String(this.maskArguments(args));
    let masked = this.#maskPart(identity, Sensitivity.NONE);
    const isOpaque =
      this.#meta.keyMode === 'structural'
        ? mayHideCredential(maskedArguments)
        : isDerivedFromCredential(masked, maskedArguments);
    if (isOpaque) masked = this.#textMasker.getPlaceholder(identity);
    return IDENTITY_SEPARATOR + masked + IDENTITY_SEPARATOR;
  }

  #maskPlainKey(key: KeyId, args: KeyId | undefined): KeyId {
    const masked = this.maskArguments(key);
    // A snapshot has another library's keys without their arguments, and a resolver may have joined those.
    const mayJoinCredential =
      this.#meta.library !== undefined &&
      String(key).startsWith('"') &&
      getKeyParts(key).length <= this.#lastCredentialIndex;
    const isOpaque =
      args === undefined
        ? mayJoinCredential
        : isDerivedFromCredential(String(masked), String(this.maskArguments(args)));
    return isOpaque ? this.#textMasker.getPlaceholder(String(key)) : masked;
  }
}

/** Whether a computed key has text that no readable argument explains, and so may encode or hash a masked one. */
function isDerivedFromCredential(maskedKey: string, maskedArguments: string): boolean {
  const getWords = (text: string): string[] => text.replace(PLACEHOLDER, ' ').match(WORDS) ?? [];
  if (!getKeyParts(maskedArguments).some(({ label }) => hasPlaceholder(label))) return false;
  const readableWords = new Set(getWords(`${maskedArguments} [object Object]`));
  return getWords(maskedKey).some((word) => !readableWords.has(word));
}
