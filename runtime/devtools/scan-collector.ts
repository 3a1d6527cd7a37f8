import { HOOK_NAME, type Hook } from '../protocol/messages.js';
import type { ScanReport, SkippedCode } from '../protocol/scan-report.js';

/** Collects what the plugin scanned, for the panel's empty state. Does nothing outside a page. */
export function collectScans(): void {
  const hook = (globalThis as { [HOOK_NAME]?: Hook })[HOOK_NAME];
  if (!hook || hook.addScan) return;
  const files = new Set<string>();
  const skippedByFile = new Map<string, SkippedCode[]>();
  hook.addScan = (file, skipped): void => {
    if (file !== null) files.add(file);
    // A hot reload replaces the file's earlier result.
    skippedByFile.set(file ?? skipped[0].file, skipped);
  };
  hook.getScanReport = (): string =>
    JSON.stringify({ files: [...files], skipped: [...skippedByFile.values()].flat() } satisfies ScanReport);
}
