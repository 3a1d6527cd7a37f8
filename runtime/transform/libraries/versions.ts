import { getMajorVersion, LIBRARIES, type Library } from '../../adapters/memoizers/catalog/index.js';
import type { SourceFile } from '../source-module.js';

/** A library, and the one of its packages that a file imports. */
export interface ImportedLibrary {
  library: Library;
  packageName: string;
}

const ALL_IMPORTS: ImportedLibrary[] = LIBRARIES.flatMap((library) =>
  Object.keys(library.testedMajors).map((packageName) => ({ library, packageName })),
);

/** An unknown version is not untested: the runtime then decides by the library's source text or shape. */
function isUntested(file: SourceFile, { library, packageName }: ImportedLibrary): boolean {
  const version = file.getInstalledVersion?.(packageName);
  return version !== undefined && !library.testedMajors[packageName].includes(getMajorVersion(version));
}

/**
 * Returns the source text of the runtime's `untestedLibraries` argument, or no argument if it would be empty.
 *
 * @param imported Undefined if the import is in another file, so that it may be of any installed library.
 */
export function formatUntestedArgument(file: SourceFile, imported: ImportedLibrary | undefined): string[] {
  const untested = (imported ? [imported] : ALL_IMPORTS).filter((candidate) => isUntested(file, candidate));
  const names = new Set(untested.map(({ library }) => library.name));
  return names.size > 0 ? [JSON.stringify([...names])] : [];
}
