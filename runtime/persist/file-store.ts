import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { throwInvalidOption } from '../cache/options.js';
import type { Store } from '../memoize/store.js';
import { preserveRegExpStatics } from '../protocol/regexp-statics.js';
import { createStore } from './create-store.js';
import { replaceFile, syncDirectory, syncFile } from './file-system.js';
import type { RecordStorage, RecordText } from './record-storage.js';

const RECORD_FILE = /^[0-9a-f]{32}\.json$/;
const TEMPORARY_FILE = /^[0-9a-f-]{36}\.tmp$/;
/** Records hold arguments and results in plain text, so only their owner may read them. */
const FILE_MODE = 0o600;
const DIRECTORY_MODE = 0o700;
/** An older temporary file was left by a killed process. A newer one may be a write in progress. */
const TEMPORARY_FILE_TTL_MS = 60_000;
/** A file system commits concurrent syncs together. This leaves one of libuv's four threads to the application. */
const MAX_CONCURRENT_SYNCS = 3;

/** A directory with one file for each record. A write renames a temporary file, which makes it atomic. */
class DirectoryStorage implements RecordStorage {
  readonly #directory: string;
  /** The files and directories that have changed since the last sync. */
  readonly #unsyncedPaths = new Set<string>();
  #lastSync: Promise<void> = Promise.resolve();

  constructor(directory: string) {
    this.#directory = directory;
  }

  load(): RecordText[] {
    const texts: RecordText[] = [];
    const files = this.#listFiles();
    const [recordFiles, temporaryFiles] = [
      filterNames(files, RECORD_FILE),
      filterNames(files, TEMPORARY_FILE),
    ];
    this.#restrictPermissions([...recordFiles, ...temporaryFiles]);
    for (const file of temporaryFiles)
      removeTemporaryFile(join(this.#directory, file), TEMPORARY_FILE_TTL_MS);
    for (const file of recordFiles) {
      const id = file.slice(0, -'.json'.length);
      try {
        texts.push([id, this.read(id)]);
      } catch (error) {
        if (!isNotFoundError(error)) texts.push([id, error]);
      }
    }
    return texts;
  }

  read(id: string): string {
    return readFileSync(this.#getPath(id), 'utf8');
  }

  count(): number {
    return filterNames(this.#listFiles(), RECORD_FILE).length;
  }

  write(id: string, text: string): void {
    const temporaryPath = join(this.#directory, `${randomUUID()}.tmp`);
    try {
      try {
        writeFileSync(temporaryPath, text, { mode: FILE_MODE });
      } catch (error) {
        if (!isNotFoundError(error)) throw error;
        this.#createDirectory();
        writeFileSync(temporaryPath, text, { mode: FILE_MODE });
      }
      replaceFile(temporaryPath, this.#getPath(id));
    } catch (error) {
      removeTemporaryFile(temporaryPath, -Infinity);
      throw error;
    }
    this.#unsyncedPaths.add(this.#getPath(id)).add(this.#directory);
  }

  remove(id: string): void {
    this.#unsyncedPaths.delete(this.#getPath(id));
    try {
      unlinkSync(this.#getPath(id));
      this.#unsyncedPaths.add(this.#directory);
    } catch (error) {
      if (!isNotFoundError(error)) throw error;
    }
  }

  sync(): Promise<void> {
    const syncAll = async (): Promise<void> => {
      const paths = [...this.#unsyncedPaths].values();
      const syncRemaining = async (): Promise<void> => {
        for (const path of paths) await this.#syncPath(path);
      };
      const results = await Promise.allSettled(Array.from({ length: MAX_CONCURRENT_SYNCS }, syncRemaining));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    };
    this.#lastSync = this.#lastSync.then(syncAll, syncAll);
    return this.#lastSync;
  }

  async #syncPath(path: string): Promise<void> {
    // Deleted before the sync, so that a write during the sync adds the path again.
    this.#unsyncedPaths.delete(path);
    try {
      await (dirname(path) === this.#directory ? syncFile : syncDirectory)(path);
    } catch (error) {
      if (isNotFoundError(error)) return;
      this.#unsyncedPaths.add(path);
      throw error;
    }
  }

  #getPath(id: string): string {
    return join(this.#directory, `${id}.json`);
  }

  #listFiles(): string[] {
    try {
      return readdirSync(this.#directory);
    } catch (error) {
      if (isNotFoundError(error)) return [];
      throw error;
    }
  }

  /** Version 0.1 created the directory and its files with the default modes. Windows has no such modes. */
  #restrictPermissions(files: string[]): void {
    try {
      if (process.platform === 'win32' || (statSync(this.#directory).mode & 0o077) === 0) return;
      chmodSync(this.#directory, statSync(this.#directory).mode & DIRECTORY_MODE);
      for (const file of files) chmodSync(join(this.#directory, file), FILE_MODE);
    } catch {
      // The directory does not exist, is read-only or belongs to another user. None of these prevents a load.
    }
  }

  #createDirectory(): void {
    const firstCreated =
      mkdirSync(this.#directory, { recursive: true, mode: DIRECTORY_MODE }) ?? this.#directory;
    for (let created = this.#directory; created.length >= firstCreated.length; created = dirname(created))
      this.#unsyncedPaths.add(dirname(created));
  }
}

function filterNames(names: string[], pattern: RegExp): string[] {
  return preserveRegExpStatics(() => names.filter((name) => pattern.test(name)));
}

function isNotFoundError(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT';
}

function removeTemporaryFile(path: string, minAgeMs: number): void {
  try {
    if (Date.now() - statSync(path).mtimeMs > minAgeMs) unlinkSync(path);
  } catch {
    // The file no longer exists, or the next load retries the removal.
  }
}

/** Creates a synchronous store in `directory`, with a subdirectory for each function and a file for each entry. */
export function fileStore(directory: string | URL): Store {
  const path = directory instanceof URL ? fileURLToPath(directory) : directory;
  if (typeof path !== 'string' || path === '')
    throwInvalidOption('directory', 'a path or a file URL', directory);
  const root = resolve(path);
  return createStore(`files in ${root}`, (name) => new DirectoryStorage(join(root, name)));
}
