import { parseSourceMap, type ServedSourceMap } from '../../../../runtime/transform/bundles/index.js';

const FETCH_TIMEOUT_MS = 10_000;

/**
 * Loads the source map that the script at `scriptUrl` names. The extension's requests are exempt from CORS and from
 * the page's policy, so the page can direct one only to the script's own origin.
 *
 * @throws An error whose message says why the map is unavailable.
 */
export async function loadSourceMap(mapUrl: string, scriptUrl: string): Promise<ServedSourceMap> {
  const { href, protocol, host } = new URL(mapUrl, scriptUrl);
  const script = new URL(scriptUrl);
  if (protocol !== 'data:' && (protocol !== script.protocol || host !== script.host))
    throw new Error('it is on another origin');
  const response = await fetch(href, {
    credentials: 'include',
    cache: 'no-store',
    redirect: 'error',
    signal: AbortSignal.timeout(FETCH_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return parseSourceMap(await response.text(), protocol === 'data:' ? scriptUrl : href);
}
