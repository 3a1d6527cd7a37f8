import type { JSX } from 'preact';
import { downloadFile } from '../components/download.js';
import { ToolbarButton } from '../components/toolbar.js';
import { serializeGraph } from './export-svg.js';
import { ZOOM_FACTOR } from './graph-canvas.js';
import type { GraphViewport } from './use-graph-viewport.js';

/** The toolbar buttons of a graph. */
export function GraphControls({ viewport }: { viewport: GraphViewport }): JSX.Element {
  const disabled = viewport.layout.size === 0;
  const exportSvg = (): void =>
    downloadFile(new Blob([serializeGraph(viewport)], { type: 'image/svg+xml' }), 'graph.svg');
  return (
    <>
      <ToolbarButton
        icon="zoom-in"
        label="Zoom in"
        disabled={disabled}
        onClick={() => viewport.zoom(ZOOM_FACTOR)}
      />
      <ToolbarButton
        icon="zoom-out"
        label="Zoom out"
        disabled={disabled}
        onClick={() => viewport.zoom(1 / ZOOM_FACTOR)}
      />
      <ToolbarButton icon="resize" label="Zoom to fit" disabled={disabled} onClick={viewport.fit} />
      <ToolbarButton icon="export" label="Export as SVG" disabled={disabled} onClick={exportSvg} />
    </>
  );
}
