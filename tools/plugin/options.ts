/** A glob, a directory or a regular expression, matched against paths relative to the project root. */
type FilePattern = string | RegExp;

export interface Options {
  /** Instrument only these files. The default is all files, including dependencies. */
  include?: FilePattern | readonly FilePattern[] | undefined;
  /** Do not instrument these files. */
  exclude?: FilePattern | readonly FilePattern[] | undefined;
  /** Show the panel in the page, behind a button, so that no extension is needed. */
  panel?: boolean | undefined;
  /**
   * Overrides the check for a development build. By default the plugin is active under Vite's dev server,
   * `next dev`, webpack's `mode: 'development'`, or `NODE_ENV=development` in the environment or in `define`,
   * unless the build is also marked as production.
   */
  enabled?: boolean | undefined;
}

export type SerializedPattern = string | { source: string; flags: string };

/** The options as JSON, as a loader and a bundler's cache key require. */
export interface Settings {
  include?: SerializedPattern[];
  exclude?: SerializedPattern[];
  panel: boolean;
  enabled?: boolean;
}

const OPTION_NAMES = ['include', 'exclude', 'panel', 'enabled'];

function throwInvalidOption(option: string, expected: string, actual: unknown): never {
  const description =
    typeof actual === 'string' ? JSON.stringify(actual) : actual === null ? 'null' : typeof actual;
  throw new TypeError(`lruLens: ${option} must be ${expected}; got ${description}`);
}

function serializePatterns(name: string, patterns: Options['include']): SerializedPattern[] | undefined {
  if (patterns === undefined) return undefined;
  return [patterns].flat().map((pattern): SerializedPattern => {
    // A global or sticky expression would keep its `lastIndex` between matches.
    if (pattern instanceof RegExp)
      return { source: pattern.source, flags: pattern.flags.replace(/[gy]/g, '') };
    if (typeof pattern === 'string' && pattern !== '') return pattern;
    return throwInvalidOption(name, 'a glob, a regular expression or an array of them', pattern);
  });
}

export function parseOptions(options: Options = {}): Settings {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throwInvalidOption('its argument', 'an object such as { exclude }', options);
  }
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`lruLens has no option "${unknown}"; its options are ${OPTION_NAMES.join(', ')}`);
  }
  const { include, exclude, panel = false, enabled } = options;
  if (typeof panel !== 'boolean') throwInvalidOption('panel', 'true or false', panel);
  if (enabled !== undefined && typeof enabled !== 'boolean')
    throwInvalidOption('enabled', 'true or false', enabled);
  return {
    include: serializePatterns('include', include),
    exclude: serializePatterns('exclude', exclude),
    panel,
    enabled,
  };
}
