import { isObject } from '../../cache/is-object.js';
import { readProperty } from '../../capture/values/mobx.js';
import { openProxy, type ProxyPolicy } from '../../capture/values/open-proxy.js';
import { previewAccessor, previewValue } from '../../capture/values/preview.js';
import { getDateTime, getOwnValue, getTypedArrayLength } from '../../capture/values/reflection.js';
import { getShape } from '../../capture/values/shape.js';
import { isTemporalType } from '../../capture/values/temporal.js';
import { type CopiedText, MAX_COPY_LENGTH } from '../../protocol/commands.js';

const MAX_DEPTH = 200;

class TextLimitError extends Error {}

/** Formats plain data as indented JSON, and other values as source code. It runs no getter or `toJSON`. */
class TextWriter {
  text = '';
  /** False once any part is written as a preview or omitted. */
  complete = true;
  readonly #ancestors = new Set<object>();

  constructor(readonly policy: ProxyPolicy) {}

  add(text: string): void {
    const capacity = MAX_COPY_LENGTH - this.text.length;
    this.text += text.slice(0, capacity);
    if (text.length > capacity) throw new TextLimitError();
  }

  write(value: unknown): void {
    if (typeof value === 'string') this.add(JSON.stringify(value.slice(0, MAX_COPY_LENGTH)));
    else if (typeof value === 'bigint') this.add(`${value}n`);
    else if (!isObject(value)) this.add(previewValue(value));
    else if (this.#ancestors.has(value)) this.#addPreview('[Circular]');
    else if (this.#ancestors.size >= MAX_DEPTH) this.#addPreview('…');
    else {
      this.#ancestors.add(value);
      try {
        this.#writeObject(this.policy(value));
      } catch (error) {
        if (error instanceof TextLimitError) throw error;
        this.#addPreview('[Unreadable]');
      }
      this.#ancestors.delete(value);
    }
  }

  #addPreview(preview: string): void {
    this.complete = false;
    this.add(preview);
  }

  #writeObject(object: object): void {
    const { kind, name, text, fields, builtInType, isPartial } = getShape(object);
    if (isPartial) this.complete = false;
    const writeProperty = (key: PropertyKey): void => {
      const descriptor = readProperty(object, key);
      if (descriptor && !('value' in descriptor)) this.#addPreview(previewAccessor(descriptor));
      else this.write(descriptor?.value);
    };
    if (kind === 'array')
      this.#writeList('[', ']', iterateIndexes(getOwnValue(object, 'length') as number), writeProperty);
    else if (kind === 'typed-array')
      this.#writeList(`new ${name}([`, '])', iterateIndexes(getTypedArrayLength(object)), writeProperty);
    else if (kind === 'map')
      this.#writeList('new Map([', '])', Map.prototype.entries.call(object), (pair) => this.write(pair));
    else if (kind === 'set')
      this.#writeList('new Set([', '])', Set.prototype.values.call(object), (item) => this.write(item));
    else if (kind === 'date')
      this.add(`new Date(${JSON.stringify(new Date(getDateTime(object)))})`.replace('null', 'NaN'));
    else if (isTemporalType(builtInType)) {
      this.add(`Temporal.${builtInType}.from(${JSON.stringify(fields ? Object.fromEntries(fields) : text)})`);
    } else if (fields) {
      this.#writeList(`${name} {`, '}', fields, ([field, value]) => {
        this.add(`${JSON.stringify(field)}: `);
        this.write(value);
      });
    } else if (kind === 'text')
      this.add(`new ${name === 'Locale' ? 'Intl.Locale' : name}(${JSON.stringify(text)})`);
    else if (kind !== 'object') this.#addPreview(previewValue(object));
    else {
      this.#writeList(name ? `${name} {` : '{', '}', Object.keys(object), (key) => {
        this.add(`${JSON.stringify(key)}: `);
        writeProperty(key);
      });
    }
  }

  #writeList<T>(open: string, close: string, items: Iterable<T>, write: (item: T) => void): void {
    const depth = this.#ancestors.size;
    let isEmpty = true;
    this.add(open);
    for (const item of items) {
      this.add(`${isEmpty ? '' : ','}\n${'  '.repeat(depth)}`);
      isEmpty = false;
      write(item);
    }
    this.add(isEmpty ? close : `\n${'  '.repeat(depth - 1)}${close}`);
  }
}

function* iterateIndexes(length: number): Iterable<number> {
  for (let index = 0; index < length; index++) yield index;
}

/** Formats `values` for the clipboard, separated by commas. A single string is not quoted. */
export function formatCopyText(values: readonly unknown[], policy: ProxyPolicy = openProxy): CopiedText {
  const writer = new TextWriter(policy);
  try {
    values.forEach((value, index) => {
      if (index > 0) writer.add(', ');
      if (values.length === 1 && typeof value === 'string') writer.add(value);
      else writer.write(value);
    });
  } catch {
    writer.complete = false;
  }
  return { text: writer.text, complete: writer.complete };
}
