import { getSourceText } from '../../../adapters/library.js';
import { isProxy } from '../../values/proxy.js';
import { getOwnValue, getPrototypeChain } from '../../values/reflection.js';

/** A call that a timer makes later is no part of the method. */
const DEFERRED_CALL = /\b(?:setTimeout|setInterval|setImmediate|queueMicrotask|requestIdleCallback)\([^;]*/g;

/** The source text of an instance's methods. Its regular expressions must run inside `preserveRegExpStatics`. */
export class MethodSources {
  /** By name: the text of the method, and of each that it overrides or is bound to. */
  readonly #sources = new Map<string, string>();

  constructor(instance: object) {
    for (const holder of [instance, ...getPrototypeChain(instance).slice(0, -1)]) {
      for (const name of Object.getOwnPropertyNames(holder)) {
        const method = getOwnValue(holder, name);
        if (name === 'constructor' || typeof method !== 'function' || isProxy(method)) continue;
        const text = getSourceText(method);
        const source = /\{\s*\[native code\]\s*\}$/.test(text) ? '' : text;
        this.#sources.set(name, `${this.#sources.get(name) ?? ''}${source}`);
      }
    }
  }

  get names(): string[] {
    return [...this.#sources.keys()];
  }

  /** It is empty for a built-in method, such as one that is inherited from Map. */
  getSource(name: string): string {
    return this.#sources.get(name) ?? '';
  }

  isAsync(name: string): boolean {
    return /^(?:async\b|\*|function\s*\*)/.test(this.getSource(name));
  }

  getParameters(name: string): string[] {
    const [, single, list] = /^([\w$]+)\s*=>|^[^(]*\(([^)]*)\)/.exec(this.getSource(name)) ?? [];
    return (single ?? list ?? '').split(',').flatMap((parameter) => /[\w$]+/.exec(parameter) ?? []);
  }

  /** Returns the text of a method and of every method that it calls, without comments. */
  getExpandedSource(name: string): string {
    const reached = new Set([name]);
    let text = '';
    for (const current of reached) {
      const source = this.getSource(current)
        .replace(/\/\*[\s\S]*?\*\/|(?<=^|\s)\/\/.*/g, '')
        .replace(DEFERRED_CALL, '');
      text += `${source}\n`;
      for (const [, callee] of source.matchAll(/\b(?:this|self|that|_this)\.([\w$]+)\(/g))
        reached.add(callee);
    }
    return text;
  }
}
