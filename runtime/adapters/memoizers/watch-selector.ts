import { runUncounted } from './call-tracker.js';
import { type AnyFunction, isFunction, type MemoizerInvocation } from './memoizer.js';
import { originals } from './originals.js';
import { SelectorMonitor, type SelectorOptions } from './selector-monitor.js';

/** Every selector of reselect counts its recomputations. Any other result came from a function that resembles it. */
function isSelector(value: unknown): value is AnyFunction & { recomputations(): unknown } {
  return isFunction(value) && isFunction(Reflect.get(value, 'recomputations'));
}

/** Replaces our proxies by the application's own functions in the properties that expose them. */
function restoreProperties(selector: object, properties: Record<string, unknown>): void {
  for (const name of ['memoize', 'argsMemoize'])
    properties[name] = originals.get(Reflect.get(selector, name));
  for (const [name, value] of Object.entries(properties)) {
    if (value && name in selector) Reflect.set(selector, name, value);
  }
}

/** Splits the arguments of `createSelector`. Returns undefined if they are not functions where it requires them. */
export function parseSelectorArguments(
  args: unknown[],
): { dependencies: AnyFunction[]; resultFunc: AnyFunction; rest: unknown[] } | undefined {
  const resultIndex = args.length - (typeof args.at(-1) === 'object' ? 2 : 1);
  const resultFunc = args[resultIndex];
  const dependencies: unknown[] = Array.isArray(args[0]) ? args[0] : args.slice(0, resultIndex);
  if (!isFunction(resultFunc) || !dependencies.every(isFunction)) return undefined;
  return { dependencies, resultFunc, rest: args.slice(resultIndex + 1) };
}

/** Watches a call of `createSelector`. The memoized functions that the selector is built from are not watched. */
export function watchSelector(
  { args, invoke, getMetadata }: MemoizerInvocation,
  options: SelectorOptions = {},
): unknown {
  const parsed = parseSelectorArguments(args);
  if (!parsed) return undefined;
  const { dependencies, resultFunc, rest } = parsed;
  const metadata = getMetadata(resultFunc);
  const monitor = new SelectorMonitor(resultFunc, dependencies.length);
  const inputs = dependencies.map((input) => monitor.createInput(input));
  const inputArgs = Array.isArray(args[0]) ? [inputs] : inputs;
  const selector = runUncounted(() => invoke([...inputArgs, monitor.createResultFunction(), ...rest]));
  if (!isSelector(selector)) return selector;
  restoreProperties(selector, { resultFunc, dependencies });
  return monitor.open(selector, metadata, options);
}

/** Watches a call of `createStructuredSelector`, whose result function is the library's own. */
export function watchStructuredSelector(
  { args: [inputsByName, ...rest], invoke, getMetadata }: MemoizerInvocation,
  options: SelectorOptions = {},
): unknown {
  if (typeof inputsByName !== 'object' || inputsByName === null) return undefined;
  const [parameters, dependencies] = [Object.keys(inputsByName), Object.values(inputsByName)];
  if (dependencies.length === 0 || !dependencies.every(isFunction)) return undefined;
  const metadata = { ...getMetadata(inputsByName), parameters };
  const monitor = new SelectorMonitor(dependencies[0], dependencies.length);
  const inputs = parameters.map((name, index) => [name, monitor.createInput(dependencies[index])]);
  const selector = runUncounted(() => invoke([Object.fromEntries(inputs), ...rest]));
  if (!isSelector(selector)) return selector;
  restoreProperties(selector, { dependencies });
  return monitor.open(selector, metadata, { ...options, getRunCount: selector.recomputations });
}
