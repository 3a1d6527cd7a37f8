import type { Cell } from '../../../../runtime/analysis/key-map/index.js';
import type { Surface } from '../../ui/components/scroll-canvas.js';
import { getCellAppearance, wasJustChanged } from './cell-content.js';
import { type MapScene, MIN_HEIGHT_FOR_TEXT } from './map-scene.js';

/** Each key status has a distinct shape: a fill, a slash, a dash, a thin or thick border, or a dot. */
export function drawCell(
  { context, getToken: token }: Surface,
  scene: MapScene,
  cell: Cell | undefined,
  isExpected: boolean | undefined,
  x: number,
  y: number,
): void {
  const { map, position } = scene;
  const [width, height] = [scene.width - 1, scene.height - 1];
  const status = cell ? map.getStatus(cell, position) : 'never';
  const appearance =
    cell && status !== 'never'
      ? getCellAppearance(map, cell, scene.content, scene.counts, position)
      : undefined;
  const shade = appearance?.shade ?? 0;
  const fitsText = scene.height >= MIN_HEIGHT_FOR_TEXT;
  const text = fitsText ? (appearance?.text ?? '') : '';
  const isWrong = cell !== undefined && scene.wrong?.has(cell) === true;

  const setColour = (colour: string, alpha = 1): void => {
    context.fillStyle = context.strokeStyle = token(colour);
    context.globalAlpha = alpha;
  };
  const fillCell = (colour: string, alpha?: number): void => {
    setColour(colour, alpha);
    context.fillRect(x, y, width, height);
  };
  const strokeBorder = (colour: string, thickness: number, dash: number[] = []): void => {
    setColour(colour);
    context.lineWidth = thickness;
    context.setLineDash(dash);
    context.strokeRect(x + thickness / 2, y + thickness / 2, width - thickness, height - thickness);
    context.setLineDash([]);
  };
  const strokePath = (path: string): void => {
    context.lineWidth = 1;
    context.stroke(new Path2D(path));
  };
  const drawText = (colour: string, label: string): void => {
    setColour(colour);
    context.fillText(label, x + width / 2, y + height / 2 + 1, width - 2);
  };
  const drawCorner = (colour: string, from: number, direction: 1 | -1): void => {
    const side = Math.max(3, height * 0.35);
    setColour(colour);
    context.fill(new Path2D(`M${from} ${y}h${side * direction}L${from} ${y + side}z`));
  };

  if (status === 'never') {
    const dot = height > 8 ? 2 : 1;
    setColour('outline');
    context.fillRect(x + Math.floor(width / 2), y + Math.floor(height / 2), dot, dot);
  } else if (status === 'running') {
    fillCell('miss-surface');
    strokeBorder('miss', 2);
  } else if (status === 'asked') {
    strokeBorder('miss', 1);
  } else if (status === 'cached') {
    // A cell with text uses a lighter fill, for contrast.
    if (!isWrong) fillCell('put', fitsText ? 0.1 + 0.32 * shade : 0.2 + 0.8 * shade);
  } else if (status === 'evicted') {
    fillCell('eviction', 0.08 + 0.2 * shade);
    // The slash has a gap in the middle to keep the text readable.
    const [deltaX, deltaY] = text ? [height / 4, height / 4] : [width / 2, height / 2];
    setColour('eviction', 0.7);
    strokePath(`M${x} ${y + height}l${deltaX} ${-deltaY}M${x + width} ${y}l${-deltaX} ${deltaY}`);
  } else {
    fillCell('text-subtle', 0.1 + 0.2 * shade);
    setColour('text-subtle');
    strokePath(`M${x + width * 0.2} ${y + height / 2}h${width * 0.6}`);
  }
  if (isWrong) {
    fillCell('error', 0.16);
    drawCorner('error', x + width, -1);
  }
  if (text && status !== 'running') drawText(isWrong ? 'error' : 'text', text);
  if (isExpected === true && status === 'never') {
    strokeBorder('edited', 1, [2, 2]);
    if (fitsText) drawText('edited', '?');
  } else if (isExpected === false && status !== 'never') {
    drawCorner('edited', x, 1);
  }
  if (cell && scene.links?.dependents.has(cell)) strokeBorder('edited', 2, [2, 2]);
  if (cell && wasJustChanged(map, cell, scene.previous, position)) {
    setColour('text');
    context.fillRect(x, y + height - 2, width, 2);
  }
  context.globalAlpha = 1;
}
