interface Coverage {
  coverage?: { enabled?: boolean };
}

/** The part of a running Vitest that is read here. */
interface Vitest {
  config: Coverage;
  /** It is also there when an editor has turned coverage on after the start. */
  coverageProvider?: object | null;
}

export interface VitestHooks {
  configureVitest(context: { vitest: Vitest }): void;
}

export function hasCoverage({ config, coverageProvider }: Vitest): boolean {
  return Boolean(config.coverage?.enabled || coverageProvider);
}

/** For where `configureVitest` is not called: before Vitest 3.1, and in the server of its browser mode. */
export function requestsCoverage(config: object, args: string[]): boolean {
  const isFlag = (arg: string): boolean => /^--coverage(?:\.enabled)?(?:=true)?$/.test(arg);
  return Boolean((config as { test?: Coverage }).test?.coverage?.enabled) || args.some(isFlag);
}
