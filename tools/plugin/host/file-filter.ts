import { isAbsolute, relative } from 'node:path';
import picomatch from 'picomatch';
import { findPackageName, type SourceFile, TOOL_PACKAGES } from '../../../runtime/transform/index.js';
import type { SerializedPattern, Settings } from '../options.js';
import { isOwnFile, toPosixPath } from './own-files.js';

export const SCRIPT_FILE: RegExp = /\.(?:[cm]?[jt]s|[jt]sx)$/;
/** Scripts only once their framework has compiled them. */
export const COMPONENT_FILE: RegExp = /\.(?:vue|svelte)$/;

type Matcher = (path: string, absolute: string) => boolean;

function toMatcher(pattern: SerializedPattern): Matcher {
  if (typeof pattern !== 'string') {
    const expression = new RegExp(pattern.source, pattern.flags);
    return (path) => expression.test(path) || expression.test(`/${path}`);
  }
  const glob = toPosixPath(pattern).replace(/\/$/, '');
  const isMatch = picomatch([glob, `${glob}/**`], { dot: true });
  if (isAbsolute(glob)) return (_, absolute) => isMatch(absolute);
  // `**` does not match `..`, so it would miss a hoisted dependency.
  return (path) => isMatch(glob.startsWith('**') ? path.replace(/^(\.\.\/)+/, '') : path);
}

/** Returns a function that describes a file for the transform, or returns undefined to skip the file. */
export function createFileFilter(
  settings: Settings,
  root: string,
  extensionPattern: RegExp = SCRIPT_FILE,
): (file: string) => SourceFile | undefined {
  const include = settings.include?.map(toMatcher);
  const exclude = settings.exclude?.map(toMatcher);
  const filterFile = (file: string): SourceFile | undefined => {
    if (!extensionPattern.test(file) || /\.d\.[cm]?ts$/.test(file) || isOwnFile(file)) return undefined;
    const path = toPosixPath(relative(root, file));
    const dependency = findPackageName(path);
    // A directory with a leading dot, such as node_modules/.vite, is a tool's output.
    if (dependency && (dependency[0] === '.' || TOOL_PACKAGES.includes(dependency))) return undefined;
    const matches = (matcher: Matcher): boolean => matcher(path, toPosixPath(file));
    if (exclude?.some(matches) || (include && !include.some(matches))) return undefined;
    return { path, dependency };
  };
  // webpack calls the filter once per import of a file.
  const results = new Map<string, SourceFile | undefined>();
  return (file) => {
    if (!results.has(file)) results.set(file, filterFile(file));
    return results.get(file);
  };
}
