import { SERVER_PATHS } from '../../../runtime/protocol/server/index.js';

const STORAGE_KEY = 'lru-lens-token';

/** The token, where the browser denies storage. */
let unstoredToken: string | undefined;

async function redeemTicket(ticket: string): Promise<string | undefined> {
  const headers = { authorization: `Bearer ${ticket}` };
  const response = await fetch(SERVER_PATHS.token, {
    method: 'POST',
    headers,
    referrerPolicy: 'same-origin',
  });
  return response.ok ? response.text() : undefined;
}

/**
 * Returns the newest token for this origin. One in the fragment moves to localStorage, out of the address bar. There it
 * also serves a reload, a second tab, and the tabs of an earlier run on the same port.
 */
export async function readToken(): Promise<string> {
  const fragment = new URLSearchParams(location.hash.slice(1));
  history.replaceState(null, '', location.pathname);
  const ticket = fragment.get('ticket');
  const token = ticket ? await redeemTicket(ticket) : fragment.get('token');
  try {
    if (token) localStorage.setItem(STORAGE_KEY, token);
    return localStorage.getItem(STORAGE_KEY) ?? '';
  } catch {
    unstoredToken = token ?? unstoredToken;
    return unstoredToken ?? '';
  }
}
