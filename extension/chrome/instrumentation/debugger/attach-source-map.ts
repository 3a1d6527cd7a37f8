import { listResources } from '../../transport/page-eval.js';
import type { ScriptResult } from '../rewriting/rewrite-script.js';

const POLL_INTERVAL_MS = 1000;
const MAX_POLL_COUNT = 30;
/** DevTools takes seconds to read a large map, so an attachment is repeated only after this many polls. */
const POLLS_PER_ATTEMPT = 10;

/** Gives DevTools the source map of a script. It has no effect until DevTools has seen the script compiled. */
export async function attachSourceMap(
  scriptUrl: string,
  { url, sourceUrl }: NonNullable<ScriptResult['detachedMap']>,
  signal: AbortSignal,
): Promise<void> {
  let nextAttempt = 0;
  for (let pollIndex = 0; pollIndex < MAX_POLL_COUNT; pollIndex++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
    if (signal.aborted) return;
    const resources = await listResources();
    const isAttached = resources.some(
      (resource) => resource.type === 'sm-script' && resource.url === sourceUrl,
    );
    if (isAttached && nextAttempt > 0) return;
    const script = resources.find((resource) => resource.type === 'script' && resource.url === scriptUrl);
    if (!script || pollIndex < nextAttempt) continue;
    nextAttempt = pollIndex + POLLS_PER_ATTEMPT;
    // It fails if the page has navigated in the meantime.
    await script.attachSourceMapURL(url).catch((): void => {});
  }
}
