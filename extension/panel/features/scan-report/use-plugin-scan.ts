import { useEffect, useMemo, useState } from 'preact/hooks';
import * as v from 'valibot';
import type { ScanReport } from '../../../../runtime/protocol/index.js';
import type { Transport } from '../../model/connection/transport.js';

/** A page goes on loading files, and can navigate, without a message to the panel. */
const POLL_INTERVAL_MS = 1000;

const SCAN_REPORT_JSON = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    files: v.array(v.string()),
    skipped: v.array(v.object({ file: v.string(), line: v.optional(v.number()), reason: v.string() })),
  }),
);

/** Returns what the plugin has scanned in the inspected page, or undefined if the plugin is not running there. */
export function usePluginScan(transport: Transport): ScanReport | undefined {
  const [json, setJson] = useState<unknown>();
  useEffect(() => {
    const poll = (): void => void transport.readScanReport?.().then(setJson);
    poll();
    const timer = setInterval(poll, POLL_INTERVAL_MS);
    return (): void => clearInterval(timer);
  }, [transport]);
  return useMemo(() => {
    const result = v.safeParse(SCAN_REPORT_JSON, json);
    return result.success ? result.output : undefined;
  }, [json]);
}
