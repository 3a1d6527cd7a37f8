/** The browser reads the blob after the click returns. */
const URL_REVOKE_DELAY_MS = 60_000;

function formatLocalTimestamp(date: Date): string {
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace(/[-:]/g, '');
}

/** Saves `blob` under a name that has the current time and ends in `name`. */
export function downloadFile(blob: Blob, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(blob);
  link.download = `lru-lens-${formatLocalTimestamp(new Date())}-${name}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_REVOKE_DELAY_MS);
}
