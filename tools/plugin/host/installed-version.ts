import { readFileSync } from 'node:fs';
import { findPackageJSON } from 'node:module';
import { dirname } from 'node:path';

/** By directory and package name. Node caches the resolution for the life of the process in any case. */
const versions = new Map<string, string | undefined>();

function readVersion(packageName: string, importer: string): string | undefined {
  try {
    const { name, version } = JSON.parse(
      readFileSync(findPackageJSON(packageName, importer) as string, 'utf8'),
    );
    // Under an npm alias, the version is that of another package.
    return name === packageName && typeof version === 'string' ? version : undefined;
  } catch {
    return undefined; // It is not installed, or only the bundler can resolve it.
  }
}

/** Returns the version of `packageName` that the file at the absolute path `importer` resolves, if there is one. */
export function getInstalledVersion(packageName: string, importer: string): string | undefined {
  const key = `${dirname(importer)}\0${packageName}`;
  return versions.getOrInsertComputed(key, () => readVersion(packageName, importer));
}

/** By package name. Null if the package is not installed. */
export type InstalledVersions = Record<string, string | null>;

/** Returns a `getInstalledVersion` for `importer` that adds each of its results to `versions`. */
export function recordVersionLookups(importer: string): {
  versions: InstalledVersions;
  getInstalledVersion(packageName: string): string | undefined;
} {
  const found: InstalledVersions = {};
  return {
    versions: found,
    getInstalledVersion(packageName): string | undefined {
      found[packageName] = getInstalledVersion(packageName, importer) ?? null;
      return found[packageName] ?? undefined;
    },
  };
}

/** Whether `importer` still resolves exactly the `expected` versions. */
export function hasInstalledVersions(expected: InstalledVersions, importer: string): boolean {
  return Object.entries(expected).every(
    ([packageName, version]) => (getInstalledVersion(packageName, importer) ?? null) === version,
  );
}
