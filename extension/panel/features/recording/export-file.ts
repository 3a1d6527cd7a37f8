import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import {
  type Chunk,
  maskCredentials,
  type ProgressCallback,
  writeAccessIds,
  writeEntriesCsv,
  writeEventsCsv,
  writeHtml,
  writeTrace,
} from '../../../../runtime/trace/files/index.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import { getHost } from '../../model/stores/host.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { downloadFile } from '../../ui/components/download.js';
import { getOpenTrace, runJob } from './files-store.js';

export type ExportFormat = 'trace' | 'html' | 'entries' | 'events' | 'ids';

export interface ExportOptions {
  format: ExportFormat;
  /** Ignored for an HTML file, which must open without decompression. */
  gzip: boolean;
  /** For a trace or an HTML file only. */
  anonymize: boolean;
  maskCredentials: boolean;
}

async function createContents(
  panel: PanelStore,
  exportOptions: ExportOptions,
): Promise<[string, Iterable<Chunk>]> {
  const { format, anonymize } = exportOptions;
  const { timeline, cacheId, imported } = panel.getState();
  const meta = timeline.caches.get(cacheId ?? 0) as CacheDescriptor;
  const options = { maskCredentials: exportOptions.maskCredentials };
  const maskName = (name: string): string => (exportOptions.maskCredentials ? maskCredentials(name) : name);
  const cache = maskName(meta.name)
    .replace(/[^\p{L}\p{N}_-]+/gu, '-')
    .slice(0, 60);
  const createTraceChunks = (): Iterable<Chunk> =>
    writeTrace(getOpenTrace(timeline) ?? { timeline }, { ...options, anonymize });
  switch (format) {
    case 'trace':
      return ['trace.jsonl', createTraceChunks()];
    case 'html': {
      const viewer = await getHost(panel)?.loadViewerScript();
      if (!viewer) throw new Error('This panel was built without the viewer.');
      // A file name can be as sensitive as the keys.
      return [
        'trace.html',
        writeHtml(createTraceChunks(), imported && !anonymize ? maskName(imported.name) : 'Trace', viewer),
      ];
    }
    case 'events':
      return ['events.csv', writeEventsCsv(timeline, options)];
    case 'ids':
      return [`${cache}-ids.txt`, writeAccessIds(timeline, meta.id)];
    case 'entries': {
      const cacheState = getVisibleState(panel.getState());
      if (cacheState?.status !== 'known') throw new Error('The cache has no known state at this moment.');
      return [`${cache}-entries.csv`, writeEntriesCsv(timeline, meta.id, cacheState.clone(), options)];
    }
  }
}

/** Downloads what the panel shows: a recording, an imported file, or the live history. */
export function exportFile(panel: PanelStore, exportOptions: ExportOptions): Promise<void> {
  return runJob(
    panel,
    { kind: 'export', label: 'Exporting', failure: 'Could not export.' },
    async (reportProgress) => {
      const state = panel.getState();
      const release = state.imported ? undefined : state.connection.hold();
      try {
        const [name, chunks] = await createContents(panel, exportOptions);
        const gzip = exportOptions.gzip && exportOptions.format !== 'html';
        const blob = await toBlob(chunks, gzip, reportProgress);
        downloadFile(blob, `${name}${gzip ? '.gz' : ''}`);
      } finally {
        release?.();
      }
    },
  );
}

async function toBlob(
  chunks: Iterable<Chunk>,
  gzip: boolean,
  reportProgress: ProgressCallback,
): Promise<Blob> {
  const stream = gzip ? new CompressionStream('gzip') : new TransformStream();
  // With a text type, Chrome would add its own extension to the file's name.
  const blob = new Response(stream.readable, {
    headers: { 'content-type': 'application/octet-stream' },
  }).blob();
  const writer = stream.writable.getWriter();
  const encoder = new TextEncoder();
  async function writeChunks(): Promise<void> {
    try {
      for (const { text, done } of chunks) {
        if (text !== '') await writer.write(encoder.encode(text));
        await reportProgress(done);
      }
    } finally {
      await writer.close();
    }
  }
  return (await Promise.all([blob, writeChunks()]))[0];
}
