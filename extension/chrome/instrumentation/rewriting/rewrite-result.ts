import type { SkippedCode } from '../../../../runtime/protocol/index.js';
import type { Header } from './headers.js';

/** A response as the debugger gives it. */
export interface PausedResponse {
  url: string;
  headers: Header[];
  base64Body: string;
}

export interface RewriteResult {
  /** Absent if the response is served unchanged. */
  base64Body?: string;
  skipped: SkippedCode[];
  /** The build plugin has already instrumented the response. */
  hasPlugin?: boolean;
  /** The digests of the hashes in the response's text. */
  mentionedDigests?: string[];
}

/** The plugin's runtime has the first of these, and code that it has transformed has one of the others. */
const PLUGIN_MARKER = /\.addScan\b|typeof __LRU_LENS_STEP__|\b__lens\$*\.|\/lru-lens\/internal\/connect/;

export const hasPluginMarker = (text: string): boolean => PLUGIN_MARKER.test(text);

export const PLUGIN_REASON = 'The LRU Lens plugin already instruments this frame.';
