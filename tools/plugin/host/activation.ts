// Decides whether a bundler adapter instruments a build. The devtools expose every cached value to the page, so
// they are added only on a positive sign of development, and never against a sign of production.

export interface BuildEnvironment {
  /** The bundler's `mode`, if the configuration or the command sets one. */
  mode?: string | undefined;
  /** The source text that the bundler substitutes for `process.env.NODE_ENV`, such as `'"development"'`. */
  definedNodeEnv?: unknown;
  /** The setting from which the bundler infers a production build when neither of the above is set. */
  impliedProduction?: string | undefined;
}

export interface Activation {
  isEnabled: boolean;
  /** Why the plugin is inactive. Absent for a plain production build, where that is expected. */
  reason?: string;
}

const printedReasons = new Set<string>();

export function resolveActivation(environment: BuildEnvironment, nodeEnv: string | undefined): Activation {
  const { mode, definedNodeEnv, impliedProduction } = environment;
  const defined = definedNodeEnv === undefined ? undefined : String(definedNodeEnv).replace(/['"`]/g, '');
  const findSign = (expected: string, environmentValue: string | undefined): string | undefined => {
    if (mode === expected) return `mode "${expected}"`;
    if (defined === expected) return `NODE_ENV=${expected} in define`;
    return environmentValue === expected ? `NODE_ENV=${expected} in the environment` : undefined;
  };
  // The bundle never sees the environment's NODE_ENV if `define` replaces it.
  const development = findSign('development', defined === undefined ? nodeEnv : undefined);
  const production = findSign('production', nodeEnv);
  if (!development) {
    return production ? { isEnabled: false } : { isEnabled: false, reason: 'NODE_ENV is not "development"' };
  }
  const conflict =
    production ?? (mode === undefined && defined === undefined ? impliedProduction : undefined);
  return conflict
    ? { isEnabled: false, reason: `${development} conflicts with ${conflict}` }
    : { isEnabled: true };
}

/** Applies the `enabled` option, or else `resolveActivation`, whose `reason` is printed once per process. */
export function shouldInstrument(enabled: boolean | undefined, environment: BuildEnvironment): boolean {
  if (enabled !== undefined) return enabled;
  const { isEnabled, reason } = resolveActivation(environment, process.env.NODE_ENV);
  if (reason !== undefined && !printedReasons.has(reason)) {
    printedReasons.add(reason);
    process.stderr.write(
      `lru-lens: the plugin is inactive because ${reason}. Pass { enabled: true } to instrument this build, or { enabled: false } to hide this message.\n`,
    );
  }
  return isEnabled;
}
