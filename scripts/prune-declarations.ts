// The compiler writes a declaration file for every module, and each occupies a disk block in every install.

import { readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import packageJson from '../package.json' with { type: 'json' };
import { isInstalledWithPackage, listFiles } from './bundle-options.js';

const SPECIFIER =
  /^(?:import|export)\b[^;'"]*\bfrom ['"]([^'"]+)|^import ['"]([^'"]+)|\bimport\(['"]([^'"]+)/gm;

/** Deletes the declaration files in `library` that no exported entry imports, and the directories left empty. */
export function pruneDeclarations(library: string): void {
  const exported = JSON.stringify(packageJson.exports).matchAll(/dist\/lib\/([^"]+)\.js"/g);
  const reachable = new Set(Array.from(exported, ([, path]) => join(library, `${path}.d.ts`)));
  for (const file of reachable) {
    const code = readFileSync(file, 'utf8').replace(/\/\*\*[\s\S]*?\*\//g, '');
    for (const match of code.matchAll(SPECIFIER)) {
      const specifier = match[1] ?? match[2] ?? match[3];
      if (specifier.startsWith('.')) reachable.add(join(dirname(file), specifier.replace(/\.js$/, '.d.ts')));
      else if (!isInstalledWithPackage(specifier))
        throw new Error(`${file} imports the types of ${specifier}, which is not in "dependencies"`);
    }
  }
  for (const file of listFiles(library, /\.d\.c?ts$/)) if (!reachable.has(file)) rmSync(file);
  const directories = readdirSync(library, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ parentPath, name }) => join(parentPath, name));
  // In reverse order, a directory follows its subdirectories.
  for (const directory of directories.sort().reverse())
    if (readdirSync(directory).length === 0) rmdirSync(directory);
}
