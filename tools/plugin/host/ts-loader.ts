/** A loader as it is listed for a module (`loader`), in a loader's context (`path`), or in a rule. */
interface ListedLoader {
  loader?: string;
  path?: string;
  options?: unknown;
}

interface Rule extends ListedLoader {
  use?: unknown;
  rules?: unknown;
  oneOf?: unknown;
}

/** ts-loader checks the types of its input, so it must receive the original source. */
export function isTypeChecked(loaders: readonly ListedLoader[]): boolean {
  return loaders.some(
    ({ loader = '', path = loader, options }) =>
      /(?:^|[\\/])ts-loader(?:[\\/?]|$)/.test(path) &&
      !(options as { transpileOnly?: boolean } | null)?.transpileOnly,
  );
}

/** Whether a configuration's rules name such a loader, at any depth. A `use` function is not called. */
export function hasTypeCheckingRule(rules: unknown): boolean {
  if (Array.isArray(rules)) return rules.some(hasTypeCheckingRule);
  if (typeof rules === 'string') return isTypeChecked([{ loader: rules }]);
  if (!rules || typeof rules !== 'object') return false;
  const rule: Rule = rules;
  return isTypeChecked([rule]) || hasTypeCheckingRule([rule.use, rule.rules, rule.oneOf]);
}
