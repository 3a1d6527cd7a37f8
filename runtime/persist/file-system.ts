// File operations whose behavior differs between operating systems and file systems.
import { renameSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { RecordInUseError } from './record-storage.js';

/** The error codes on Windows while a reader, an indexer or a virus scanner has either file open. */
const IN_USE_CODES = ['EPERM', 'EACCES', 'EBUSY'];
/** The store is synchronous, so these delays block the application. Later retries are left to `cacheFlush`. */
const RETRY_DELAYS_MS = [1, 2, 4, 8, 16];
/** The error codes of network, FUSE and container file systems that cannot sync a directory. */
const UNSUPPORTED_CODES = ['EINVAL', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EISDIR', 'EBADF', 'EPERM', 'EACCES'];

function hasCode(error: unknown, codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

export function replaceFile(temporaryPath: string, path: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      renameSync(temporaryPath, path);
      return;
    } catch (error) {
      if (!hasCode(error, IN_USE_CODES)) throw error;
      if (attempt === RETRY_DELAYS_MS.length)
        throw new RecordInUseError((error as Error).message, { cause: error });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_DELAYS_MS[attempt]);
    }
  }
}

async function syncPath(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Windows can sync a file only if it is open for writing. */
export function syncFile(path: string): Promise<void> {
  return syncPath(path, process.platform === 'win32' ? 'r+' : 'r');
}

export async function syncDirectory(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  try {
    await syncPath(path, 'r');
  } catch (error) {
    if (!hasCode(error, UNSUPPORTED_CODES)) throw error;
  }
}
