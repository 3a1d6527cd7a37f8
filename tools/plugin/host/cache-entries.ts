// The entries of the disk cache of transformed dependencies, which transform-cache.ts writes. Under `run` the script's
// own process reads them, which saves it a request for each file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SkippedCode } from '../../../runtime/protocol/index.js';
import type { InstalledVersions } from './installed-version.js';

export interface CacheLocation {
  directory: string;
  /** Identifies the inputs of the transform that are the same for all files, such as its own code. */
  salt: string;
}

/** What a file's transform looked up and reported. The entry is outdated if one of the versions has changed. */
export interface TransformContext {
  versions: InstalledVersions;
  skipped: SkippedCode[];
}

export interface CacheEntry<Output> {
  /** Absent if the file runs unchanged. */
  transformed?: Output | undefined;
  /** May be absent if it is empty. */
  context?: TransformContext | undefined;
}

/** Captured before the script can replace them. */
const { parse, stringify } = JSON;
const readFile = readFileSync;
const DIGEST_LENGTH = 40;

/** `node:crypto` takes milliseconds to load, and a script without dependencies does not need it. */
const computeDigest = (data: string | Buffer): string =>
  process.getBuiltinModule('node:crypto').hash('sha1', data);

/** @param inputs Every other input of this file's transform, as JSON data. */
export function computeEntryName({ salt }: CacheLocation, inputs: unknown[], source: string): string {
  return computeDigest(stringify([salt, inputs]) + source);
}

/** Returns the content of an entry's file: a digest, then the JSON that it covers. */
export function serializeEntry(entry: CacheEntry<unknown>): string {
  const json = stringify(entry);
  return computeDigest(json) + json;
}

/** Returns undefined if the entry is missing, unreadable, truncated or corrupt. */
export function readEntry<Output>(
  { directory }: CacheLocation,
  name: string,
): CacheEntry<Output> | undefined {
  try {
    const content = readFile(join(directory, name));
    const json = content.subarray(DIGEST_LENGTH);
    const isIntact = computeDigest(json) === content.toString('latin1', 0, DIGEST_LENGTH);
    return isIntact ? parse(json.toString()) : undefined;
  } catch {
    return undefined;
  }
}
