/** Returns `ServedScript.id`. It depends only on its arguments, so the same script always gives the same output. */
export async function createScriptId(url: string, code: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(`${url} ${code}`));
  return new DataView(digest).getUint32(0).toString(36).padStart(7, '0');
}
