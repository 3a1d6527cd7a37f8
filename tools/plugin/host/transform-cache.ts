// Writes the disk cache of transformed dependencies, which cache-entries.ts reads. Any number of processes may share
// the directory. A failure to use it only costs time, so no error is reported.
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { type CacheEntry, type CacheLocation, serializeEntry } from './cache-entries.js';

const MAX_BYTES = 64 * 2 ** 20;
/** The disk space of a small file. */
const BLOCK_SIZE = 4096;
/** An entry, or the temporary file of an interrupted write. No other file is ever deleted. */
const OWN_FILE_NAME = /^[\da-f]{40}(?:\.[\da-f-]+\.tmp)?$/;

const roundUpToBlock = (bytes: number): number => Math.ceil(bytes / BLOCK_SIZE) * BLOCK_SIZE;

/** Returns the directory for this user, or undefined if caching is disabled or there is no home directory. */
function findCacheDirectory(): string | undefined {
  const { LRU_LENS_CACHE_DIR: configured, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (configured !== undefined) return configured === '' ? undefined : resolve(configured);
  const parent = XDG_CACHE_HOME || LOCALAPPDATA;
  if (parent && isAbsolute(parent)) return join(parent, 'lru-lens');
  const home = homedir();
  // Creating a missing home directory would be a surprising side effect.
  if (!isAbsolute(home) || !statSync(home).isDirectory()) return undefined;
  return join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'lru-lens');
}

/** The code in `directory` is executed, so no other user may have access. */
function isPrivate(directory: string): boolean {
  const { uid, mode } = statSync(directory);
  return process.getuid === undefined || (uid === process.getuid() && (mode & 0o077) === 0);
}

export class TransformCache {
  readonly location: CacheLocation;
  readonly #maxBytes: number;
  /** The bytes that may be written before the next eviction pass. */
  #remainingBytes = 0;

  constructor(location: CacheLocation, maxBytes = MAX_BYTES) {
    this.location = location;
    this.#maxBytes = maxBytes;
  }

  /** Creates the user's cache directory if necessary. Returns undefined if it cannot be used. */
  static open(salt: string): TransformCache | undefined {
    try {
      const root = findCacheDirectory();
      if (root === undefined) return undefined;
      const directory = join(root, 'transforms');
      mkdirSync(directory, { recursive: true, mode: 0o700 });
      return isPrivate(directory) ? new TransformCache({ directory, salt }) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Writes an entry atomically. An entry over a quarter of the limit is not stored. */
  writeEntry(name: string, entry: CacheEntry<unknown>): void {
    const content = Buffer.from(serializeEntry(entry));
    const size = roundUpToBlock(content.length);
    const headroom = this.#maxBytes / 4;
    if (size > headroom || !OWN_FILE_NAME.test(name)) return;
    const path = join(this.location.directory, name);
    const temporaryPath = `${path}.${crypto.randomUUID()}.tmp`;
    try {
      if (size > this.#remainingBytes) {
        this.#remainingBytes = headroom;
        this.#evictOldest(this.#maxBytes - headroom);
      }
      this.#remainingBytes -= size;
      writeFileSync(temporaryPath, content, { mode: 0o600 });
      renameSync(temporaryPath, path);
    } catch {
      // The disk is full or read-only. A later eviction pass deletes the temporary file.
    }
  }

  /** Deletes the least recently used files until the rest occupy at most `maxBytes`. */
  #evictOldest(maxBytes: number): void {
    const { directory } = this.location;
    const files = readdirSync(directory).flatMap((name) => {
      const path = join(directory, name);
      const stats = OWN_FILE_NAME.test(name) ? statSync(path, { throwIfNoEntry: false }) : undefined;
      return stats?.isFile()
        ? { path, size: stats.size, usedAt: Math.max(stats.atimeMs, stats.mtimeMs) }
        : [];
    });
    let totalBytes = 0;
    for (const { path, size } of files.sort((a, b) => b.usedAt - a.usedAt)) {
      totalBytes += roundUpToBlock(size || 1);
      if (totalBytes > maxBytes) rmSync(path, { force: true });
    }
  }
}
