import type { Chunk } from './text-chunks.js';

/** The type of the script elements that hold the trace's text. A browser runs none of them. */
export const TRACE_BLOCK_TYPE = 'application/x-lru-lens-trace';

/** The file asks nothing of the network, and this holds it to that. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; worker-src blob:; img-src data:";

function escapeHtml(text: string): string {
  return text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** In a script, `<` before these can only stand in a string or a pattern, where an escape means the same. */
function escapeScript(code: string): string {
  return code.replace(/<(?=\/script|!--)/gi, '\\x3C');
}

/**
 * One HTML file that shows a trace in the panel, with no server.
 * @param trace What `writeTrace` gives.
 * @param viewerScript The text of dist/panel/viewer.js.
 */
export function* writeHtml(trace: Iterable<Chunk>, name: string, viewerScript: string): Generator<Chunk> {
  const head = [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<meta name="color-scheme" content="light dark">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    `<title>${escapeHtml(name)} · LRU Lens</title>`,
    '<link rel="icon" href="data:,">',
    `<body data-trace="${escapeHtml(name)}">`,
    '<noscript>This file needs JavaScript to show its trace.</noscript>',
  ];
  yield { text: `${head.join('\n')}\n`, done: 0 };
  // An element a chunk, since a trace may be longer than a string can be. JSON has `<` only inside strings.
  for (const { text, done } of trace) {
    const block = `<script type="${TRACE_BLOCK_TYPE}">${text.replaceAll('<', '\\u003c')}</script>\n`;
    yield { text: text && block, done };
  }
  yield { text: `<script>${escapeScript(viewerScript)}</script>\n`, done: 1 };
}
