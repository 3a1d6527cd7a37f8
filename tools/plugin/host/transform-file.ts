import { parseSync } from 'oxc-parser';
import { HOOK_NAME, type SkippedCode } from '../../../runtime/protocol/index.js';
import type { SourceFile, Warning } from '../../../runtime/transform/index.js';
import { PASSES, type Transformed, transform } from '../../../runtime/transform/index.js';
import { getInstalledVersion } from './installed-version.js';
import { CONNECT, INSTRUMENT, type OwnModule } from './own-files.js';

/** How a transformed file imports the runtime under one bundler. */
export interface RuntimeImportOptions {
  getSpecifier(module: OwnModule): string;
  /** It is run as a module, even if it has no `import` or `export`. */
  isModule?: boolean;
  /** False where no panel can connect, as on a server. Caches can still be recorded there. */
  connects?: boolean;
  /** The original's URL in the source map. The default is its path. */
  address?: string;
}

/** The devtools must be loaded before such a file creates a cache or a worker. */
const NEEDS_DEVTOOLS = /['"]lru-lens(?:\/adapters)?['"]|\bnew\s+(?:\w+\.)?Worker\s*\(/;

/** A file whose last cache was deleted must still report its hot reload, which unregisters that cache. */
const transformedPaths = new Set<string>();

function createRuntimeImport(
  name: string,
  file: SourceFile,
  isModule: boolean,
  importOptions: RuntimeImportOptions,
): string {
  const [connect, instrument] = [CONNECT, INSTRUMENT].map((ownModule) =>
    JSON.stringify(importOptions.getSpecifier(ownModule)),
  );
  const [connecting, bound] = isModule
    ? [`import ${connect};`, `import * as ${name} from ${instrument};`]
    : [`require(${connect});`, `var ${name} = require(${instrument});`];
  const report = file.dependency ? '' : `${name}.startModule(${JSON.stringify(file.path)});`;
  return (importOptions.connects === false ? '' : connecting) + bound + report;
}

/** Transforms the file at `absolute` for a bundler. */
export function transformFile(
  code: string,
  absolute: string,
  file: SourceFile,
  importOptions: RuntimeImportOptions,
): Transformed {
  const { output, isBound, warnings, skipped } = transform(
    code,
    { getInstalledVersion: (name) => getInstalledVersion(name, absolute), ...file },
    {
      parser: parseSync,
      passes: PASSES,
      alwaysBind: transformedPaths.has(absolute) || (!file.dependency && NEEDS_DEVTOOLS.test(code)),
      isModule: importOptions.isModule,
      bindRuntime: (name, isModule) => createRuntimeImport(name, file, isModule, importOptions),
    },
  );
  if (output) output.map.sources = [importOptions.address ?? absolute];
  if (isBound && !file.dependency) transformedPaths.add(absolute);
  // A warning about a dependency is not actionable.
  return { output, warnings: file.dependency ? [] : warnings, skipped };
}

/**
 * Returns a statement to append to a page's file, which tells the panel's empty state that the file was scanned.
 * At the end of the file it needs no parser and no source map. A dependency is reported only for what was skipped.
 */
export function createScanStatement({ path, dependency }: SourceFile, skipped: SkippedCode[]): string {
  if (dependency && skipped.length === 0) return '';
  const args = `${JSON.stringify(dependency ? null : path)},${JSON.stringify(skipped)}`;
  return `\n;typeof ${HOOK_NAME}=="object"&&${HOOK_NAME}.addScan&&${HOOK_NAME}.addScan(${args});`;
}

export function formatWarning({ message, location }: Warning): string {
  return `${location.file}:${location.line}:${location.column}: ${message}`;
}
