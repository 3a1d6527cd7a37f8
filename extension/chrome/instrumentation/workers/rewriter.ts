import { LruCache } from '../../../../runtime/index.js';
import type { DigestChange } from '../rewriting/hashes.js';
import { getCharset, getHeader, type Header } from '../rewriting/headers.js';
import type { DocumentResult } from '../rewriting/rewrite-document.js';
import type { PausedResponse, RewriteResult } from '../rewriting/rewrite-result.js';
import type { ScriptResult } from '../rewriting/rewrite-script.js';
import type { Job } from './rewrite-worker.js';
import { WorkerPool } from './worker-pool.js';

const TIMEOUT_MS = 60_000;
const MAX_WORKER_COUNT = 4;
const MAX_ENTITY_KEY_COUNT = 20_000;
const MAX_CACHED_CHARACTERS = 256 * 2 ** 20;

interface CachedScript {
  result: ScriptResult;
  /** The script's `ETag` and `Last-Modified`. A rebuild can change a source map and not the text of its script. */
  validators: string;
}

async function computeKey(...parts: unknown[]): Promise<string> {
  return new Uint8Array(
    await crypto.subtle.digest('SHA-256', new TextEncoder().encode(parts.join('\n'))),
  ).toBase64();
}

/** A query usually only defeats caches, so it is no part of a script's identity. */
const removeQuery = (url: string): string => url.replace(/[?#].*/, '');

const getValidators = (headers: Header[]): string =>
  `${getHeader(headers, 'etag')} ${getHeader(headers, 'last-modified')}`;

/** Identifies a response without its body, as a browser does when it revalidates. Undefined if it has no `ETag`. */
function getEntityKey(url: string, headers: Header[]): string | undefined {
  const entityTag = getHeader(headers, 'etag');
  const others = ['last-modified', 'content-length', 'content-type', 'sourcemap'];
  return entityTag && [url, entityTag, ...others.map((name) => getHeader(headers, name))].join('\n');
}

/** Rewrites responses in workers, and reuses the results for scripts by content hash. */
export class Rewriter {
  readonly #pool = new WorkerPool({
    startWorker: () => new Worker(new URL('./rewrite-worker.ts', import.meta.url), { type: 'module' }),
    maxWorkerCount: Math.min(MAX_WORKER_COUNT, Math.ceil(navigator.hardwareConcurrency / 2)),
    timeoutMs: TIMEOUT_MS,
  });
  readonly #scripts = new LruCache<string, CachedScript>({
    maxWeight: MAX_CACHED_CHARACTERS,
    weigh: ({ result }) => 1000 + (result.base64Body?.length ?? 0) + (result.detachedMap?.url.length ?? 0),
  });
  /** By key, so that a script that several frames request at once is transformed once. */
  readonly #runningJobs = new Map<string, Promise<ScriptResult>>();
  readonly #keysByEntityKey = new LruCache<string, string>({ maxSize: MAX_ENTITY_KEY_COUNT });

  /** Returns the result for a response that was rewritten before. Reading a body takes as long as replacing it. */
  findByEntityTag(url: string, headers: Header[]): ScriptResult | undefined {
    const key = this.#keysByEntityKey.get(getEntityKey(url, headers) ?? '');
    return key === undefined ? undefined : this.#findResult(key, headers);
  }

  async rewriteScript(response: PausedResponse, file: string): Promise<ScriptResult> {
    const { headers, base64Body } = response;
    const url = removeQuery(response.url);
    // Vite loads each new version of a module as `file.ts?t=<time of the edit>`.
    const isReloadable = /^(?:\?t=\d+)?$/.test(new URL(response.url).search);
    const key = await computeKey(
      url,
      isReloadable,
      getCharset(headers),
      getHeader(headers, 'sourcemap'),
      base64Body,
    );
    const entityKey = getEntityKey(response.url, headers);
    if (entityKey) this.#keysByEntityKey.set(entityKey, key);
    const cached = this.#findResult(key, headers);
    if (cached) return cached;
    return this.#runningJobs.getOrInsertComputed(key, async () => {
      // A failure is cached too, or each load would wait for the same timeout.
      const result = await this.#runJob<ScriptResult>(
        { type: 'script', ...response, url, isReloadable },
        file,
      );
      this.#scripts.set(key, { result, validators: getValidators(headers) });
      this.#runningJobs.delete(key);
      return result;
    });
  }

  rewriteDocument(
    response: PausedResponse,
    file: string,
    knownScripts: Map<string, DigestChange>,
  ): Promise<DocumentResult> {
    return this.#runJob(
      { type: 'document', ...response, url: removeQuery(response.url), knownScripts },
      file,
    );
  }

  /** Terminates the workers, and discards every transformed script. */
  close(): void {
    this.#pool.close();
    this.#scripts.clear();
  }

  #findResult(key: string, headers: Header[]): ScriptResult | undefined {
    const cached = this.#scripts.get(key);
    const isStale = cached?.result.hasExternalMap && cached.validators !== getValidators(headers);
    return isStale ? undefined : cached?.result;
  }

  async #runJob<Result extends RewriteResult>(job: Job, file: string): Promise<Result | RewriteResult> {
    try {
      return await this.#pool.run<Result>(job);
    } catch (error) {
      return { skipped: [{ file, reason: (error as Error).message }] };
    }
  }
}
