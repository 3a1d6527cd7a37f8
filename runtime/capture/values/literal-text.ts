import { isObject } from '../../cache/is-object.js';
import type { EditableText } from '../../protocol/commands.js';
import { MAX_LITERAL_DEPTH, MAX_LITERAL_LENGTH } from '../../protocol/literal.js';
import { previewName, previewValue } from './preview.js';
import { isProxy } from './proxy.js';
import { getOwnValue } from './reflection.js';
import { getShape } from './shape.js';
import { formatCount, isIdentifier, truncateText } from './text.js';

class UnrepresentableValueError extends Error {}

class LiteralWriter {
  text = '';
  readonly #seen = new Set<object>();

  write(value: unknown, depth: number): void {
    if (typeof value === 'string') {
      this.#checkCapacity(value.length);
      this.#add(JSON.stringify(value));
    } else if (typeof value === 'bigint') {
      // A decimal digit encodes fewer than four bits, and this test is much faster than the conversion.
      if (BigInt.asIntN(MAX_LITERAL_LENGTH * 4, value) !== value) this.#checkCapacity(Infinity);
      this.#add(`${value}n`);
    } else if (typeof value === 'symbol') {
      throw new UnrepresentableValueError('A literal cannot represent a symbol.');
    } else if (isObject(value)) {
      this.#writeObject(value, depth);
    } else {
      this.#add(previewValue(value));
    }
  }

  #writeObject(object: object, depth: number): void {
    // Saving a literal in place of a reactive object would disconnect it from its framework.
    if (isProxy(object))
      throw new UnrepresentableValueError(
        `A literal cannot represent ${depth === 0 ? 'this Proxy' : 'the Proxy inside it'}.`,
      );
    const { kind, name } = getShape(object);
    const isArray = kind === 'array' && name === 'Array';
    if (!isArray && (kind !== 'object' || name !== '' || !hasPlainPrototype(object))) {
      const description = name === '' || name === 'Object' ? "object's prototype" : truncateText(name, 40);
      throw new UnrepresentableValueError(
        `A literal cannot represent ${depth === 0 ? `this ${description}` : `the ${description} inside it`}.`,
      );
    }
    if (this.#seen.has(object))
      throw new UnrepresentableValueError('A literal cannot represent two references to one object.');
    if (depth >= MAX_LITERAL_DEPTH)
      throw new UnrepresentableValueError(`It is nested more than ${MAX_LITERAL_DEPTH} levels deep.`);
    this.#seen.add(object);
    const length = isArray ? (getOwnValue(object, 'length') as number) : 0;
    this.#checkCapacity(length * 3 - 2);
    const keys = Reflect.ownKeys(object).filter((key) => !isArray || key !== 'length');
    if (isArray && (keys.length !== length || keys.some((key, index) => key !== `${index}`))) {
      throw new UnrepresentableValueError(
        'A literal cannot represent an array with holes or named properties.',
      );
    }
    this.#add(isArray ? '[' : '{');
    for (const [index, key] of keys.entries()) {
      const descriptor = Object.getOwnPropertyDescriptor(object, key);
      if (typeof key === 'symbol' || !descriptor?.enumerable || !('value' in descriptor)) {
        throw new UnrepresentableValueError(`A literal cannot represent the property ${previewName(key)}.`);
      }
      if (index > 0) this.#add(', ');
      this.#checkCapacity(isArray ? 0 : key.length);
      if (!isArray) this.#add(`${isIdentifier(key) ? key : JSON.stringify(key)}: `);
      this.write(descriptor.value, depth + 1);
    }
    this.#add(isArray ? ']' : '}');
  }

  #add(text: string): void {
    this.#checkCapacity(text.length);
    this.text += text;
  }

  #checkCapacity(length: number): void {
    if (this.text.length + length <= MAX_LITERAL_LENGTH) return;
    throw new UnrepresentableValueError(
      `Its text is longer than ${formatCount(MAX_LITERAL_LENGTH)} characters.`,
    );
  }
}

/** Whether the prototype of `object` is the `Object.prototype` of any realm. */
function hasPlainPrototype(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object);
  return (
    prototype !== null && Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'valueOf')
  );
}

/** Returns a literal that parses to an equal value, or the reason why none exists. */
export function formatLiteral(value: unknown): EditableText {
  const writer = new LiteralWriter();
  try {
    writer.write(value, 0);
    return { text: writer.text };
  } catch (error) {
    return { reason: error instanceof UnrepresentableValueError ? error.message : 'It cannot be read.' };
  }
}
