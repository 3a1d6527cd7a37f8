import type { EdgeRouter } from './edge-router.js';
import { NODE_HEIGHT, type NodeBox, type Point } from './graph-layout.js';
import type { Graph } from './graph-model.js';

const MIN_SCALE = 0.02;
const MAX_SCALE = 3;
/** A graph opens fitted only if its text stays legible. */
const MIN_LEGIBLE_SCALE = 0.6;
/** Leaves room for tags, toggles and notes. */
const MARGIN = 20;
const REGION_STEP = 128;

export interface Size {
  width: number;
  height: number;
}

export interface Bounds extends Point, Size {}

/** Maps the layout to the screen: a point is multiplied by `scale`, and then moved by `x` and `y`. */
export interface Camera extends Point {
  scale: number;
}

export function computeBounds({ links }: Graph, router: EdgeRouter): Bounds {
  const points = [...router.layout.values()].flatMap(({ x, y, width }): Point[] => [
    { x: x - width / 2, y: y - NODE_HEIGHT / 2 },
    { x: x + width / 2, y: y + NODE_HEIGHT / 2 },
  ]);
  for (const link of links) if (!link.isReference) points.push(router.getRoute(link).apex);
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  return { x, y, width: Math.max(...xs) + MARGIN - x, height: Math.max(...ys) + MARGIN - y };
}

/** Returns the part of the layout that is on the screen, rounded outward so that a small pan does not change it. */
export function getVisibleRegion({ x, y, scale }: Camera, view: Size): Bounds {
  const roundOutward = (offset: number, size: number): [start: number, length: number] => {
    const start = Math.floor((-offset / scale - MARGIN) / REGION_STEP) * REGION_STEP;
    return [start, Math.ceil(((size - offset) / scale + MARGIN) / REGION_STEP) * REGION_STEP - start];
  };
  const [[left, width], [top, height]] = [roundOutward(x, view.width), roundOutward(y, view.height)];
  return { x: left, y: top, width, height };
}

export function toScreen({ x, y, scale }: Camera, point: Point): Point {
  return { x: point.x * scale + x, y: point.y * scale + y };
}

/** Returns the camera that shows `point` of the layout at `screenPoint`. */
export function aimCamera(point: Point, screenPoint: Point, scale: number): Camera {
  return { x: screenPoint.x - point.x * scale, y: screenPoint.y - point.y * scale, scale };
}

export function fitCamera(bounds: Bounds, view: Size): Camera {
  const scale = Math.max(MIN_SCALE, Math.min(1, view.width / bounds.width, view.height / bounds.height));
  return aimCamera({ x: bounds.x + bounds.width / 2, y: bounds.y }, { x: view.width / 2, y: 0 }, scale);
}

/** Fits a small graph. A large one is shown at full size around `home`, with no empty space above or beside it. */
export function createInitialCamera(bounds: Bounds, view: Size, home: Point): Camera {
  const fitted = fitCamera(bounds, view);
  if (fitted.scale >= MIN_LEGIBLE_SCALE) return fitted;
  const { x, y } = aimCamera(home, { x: view.width / 2, y: view.height / 2 }, 1);
  const rightAligned = view.width - bounds.width - bounds.x;
  return {
    x:
      rightAligned > -bounds.x
        ? (rightAligned - bounds.x) / 2
        : Math.min(-bounds.x, Math.max(x, rightAligned)),
    y: Math.min(-bounds.y, y),
    scale: 1,
  };
}

/** @param fixedPoint The point of the screen that does not move. */
export function zoomCamera(camera: Camera, factor: number, fixedPoint: Point): Camera {
  const point = { x: (fixedPoint.x - camera.x) / camera.scale, y: (fixedPoint.y - camera.y) / camera.scale };
  return aimCamera(point, fixedPoint, Math.min(MAX_SCALE, Math.max(MIN_SCALE, camera.scale * factor)));
}

/** Pans by the minimum distance that shows `box`. Returns `camera` itself if the box is in view. */
export function revealBox(camera: Camera, box: NodeBox, view: Size): Camera {
  const center = toScreen(camera, box);
  const clamp = (value: number, extent: number, size: number): number => {
    const inset = (extent / 2 + MARGIN) * camera.scale - 1;
    return Math.max(inset, Math.min(size - inset, value));
  };
  const target = { x: clamp(center.x, box.width, view.width), y: clamp(center.y, NODE_HEIGHT, view.height) };
  return target.x === center.x && target.y === center.y ? camera : aimCamera(box, target, camera.scale);
}
