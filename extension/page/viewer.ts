// The script of an HTML file that holds a trace: see writeHtml.

import { TRACE_BLOCK_TYPE } from '../../runtime/trace/files/index.js';
import { importFile } from '../panel/features/recording/import-file.js';
import type { Transport } from '../panel/model/connection/transport.js';
import { renderFullPage } from './full-page.js';

const nullTransport: Transport = {
  start(sink): () => void {
    sink.status('no-page');
    return (): void => {};
  },
  send(): void {},
};

const ownScript = document.currentScript?.textContent ?? '';

function takeTrace(): File {
  const blocks = [...document.querySelectorAll(`script[type="${TRACE_BLOCK_TYPE}"]`)];
  const parts = blocks.map((block) => block.textContent ?? '');
  for (const block of blocks) block.remove();
  return new File(parts, document.body.dataset.trace ?? 'trace');
}

const panel = renderFullPage(nullTransport, async () => ownScript);
void importFile(panel.store, takeTrace());
