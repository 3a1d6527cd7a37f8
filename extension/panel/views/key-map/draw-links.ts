import type { Surface } from '../../ui/components/scroll-canvas.js';
import { getCellBox, isInSlice, type MapScene } from './map-scene.js';

/** With more inputs, arrows would hide the table, so the inputs are only outlined. */
const MAX_ARROWS = 40;
const ARROWHEAD_LENGTH = 6;
/** Long arrows are curved so that those along one row or column do not overlap. */
const ARROW_CURVATURE = 0.22;

/** Outlines the inputs of the cell at the cursor and draws arrows to them, dashed for those in another slice. */
export function drawLinks({ context, getToken: token }: Surface, scene: MapScene): void {
  const { cursor, links, table, width, height } = scene;
  const from = cursor && isInSlice(scene, cursor) ? getCellBox(scene, cursor) : undefined;
  if (!from || !links) return;
  context.strokeStyle = context.fillStyle = token('hit');
  for (const input of links.inputs) {
    const point = table.points.get(input);
    const to = getCellBox(scene, point);
    if (!point || !to) continue;
    context.setLineDash(isInSlice(scene, point) ? [] : [3, 3]);
    context.lineWidth = 2;
    context.strokeRect(to.x + 1, to.y + 1, width - 3, height - 3);
    if (links.inputs.length > MAX_ARROWS || (to.x === from.x && to.y === from.y)) continue;
    context.lineWidth = 1.5;
    drawArrow(context, [from.x + width / 2, from.y + height / 2], [to.x - from.x, to.y - from.y], scene);
  }
  context.setLineDash([]);
}

/** The arrow is inset at both ends so that it does not cover the cells' text. */
function drawArrow(
  context: CanvasRenderingContext2D,
  [x, y]: [number, number],
  [deltaX, deltaY]: [number, number],
  { width, height }: MapScene,
): void {
  const cells = Math.max(Math.abs(deltaX) / width, Math.abs(deltaY) / height);
  const inset = 0.3 / cells;
  const curvature = cells > 1 ? ARROW_CURVATURE / Math.sqrt(cells / 2) : 0;
  const controlPoint = [x + deltaX / 2 - deltaY * curvature, y + deltaY / 2 + deltaX * curvature];
  const tip = [x + deltaX * (1 - inset), y + deltaY * (1 - inset)];
  context.beginPath();
  context.moveTo(x + deltaX * inset, y + deltaY * inset);
  context.quadraticCurveTo(controlPoint[0], controlPoint[1], tip[0], tip[1]);
  context.stroke();
  const angle = Math.atan2(tip[1] - controlPoint[1], tip[0] - controlPoint[0]);
  context.beginPath();
  context.moveTo(tip[0] + Math.cos(angle), tip[1] + Math.sin(angle));
  for (const side of [-0.5, 0.5]) {
    context.lineTo(
      tip[0] - ARROWHEAD_LENGTH * Math.cos(angle + side),
      tip[1] - ARROWHEAD_LENGTH * Math.sin(angle + side),
    );
  }
  context.fill();
}
