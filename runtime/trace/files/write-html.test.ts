import { expect, test } from 'vitest';
import { LruCache } from '../../index.js';
import { parseTrace, recordTrace, stateAt } from '../index.js';
import { getTraceContent } from '../trace.js';
import { TRACE_BLOCK_TYPE, writeHtml } from './write-html.js';
import { writeTrace } from './write-trace.js';

test('no key, name or viewer code can end an element, and the trace reads back complete', async () => {
  const keys = ['</script>', '</SCRIPT >', '<!--<script>', '\\<', '\0\r', '\ud800'];
  const cache = new LruCache({ name: '</script>' });
  const recording = recordTrace(cache);
  for (const key of keys) cache.set(key, key);
  const trace = recording.stop();
  const viewer = `return ['</script>', /<!--/.test('<!--')]`;
  const chunks = writeHtml(writeTrace(getTraceContent(trace), {}), '"></title><b>', viewer);
  const html = Buffer.from(Array.from(chunks, ({ text }) => text).join('')).toString();

  expect(html).not.toMatch(/<!--|<b>/);
  const scripts = [...html.matchAll(/<script( type="(.*?)")?>(.*?)<\/script/gis)];
  expect(scripts.map((match) => match[2])).toEqual([TRACE_BLOCK_TYPE, undefined]);
  expect(new Function(scripts[1][3])()).toEqual(['</script>', true]);
  expect(stateAt(await parseTrace(scripts[0][3]), '</script>')).toEqual(stateAt(trace, '</script>'));
});
