import { type Layout, LEVEL_HEIGHT, NODE_HEIGHT, type NodeBox, type Point } from './graph-layout.js';
import type { GraphLink } from './graph-model.js';

/** An arrowhead extends this far past the end of its line. */
export const ARROW_LENGTH = 5;
/** The distances from the straight line to try for an arc's control point, in order. */
const ARC_OFFSETS = [0, 50, -50, 100, -100, 160, -160];
/** A quadratic curve reaches half as far as its control point. */
export const MAX_ARC_HEIGHT: number = Math.max(...ARC_OFFSETS) / 2;
const SAMPLE_RATIOS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const CLEARANCE = 4;

export interface Route {
  path: string;
  /** Its point that is farthest from the straight line. */
  apex: Point;
}

/** Returns an SVG path from the bottom of `parent` to `gap` above the top of `child`. */
export function routeTreeEdge(parent: NodeBox, child: NodeBox, gap: number): string {
  const [top, bottom] = [parent.y + NODE_HEIGHT / 2, child.y - NODE_HEIGHT / 2 - gap];
  const middle = (top + bottom) / 2;
  return `M${parent.x} ${top}C${parent.x} ${middle} ${child.x} ${middle} ${child.x} ${bottom}`;
}

/** Returns the point `margin` outside `box` on the line from its center to `toward`. */
function findBorderPoint(box: NodeBox, toward: Point, margin: number): Point {
  const [dx, dy] = [toward.x - box.x, toward.y - box.y];
  const ratio = Math.min((box.width / 2 + margin) / Math.abs(dx), (NODE_HEIGHT / 2 + margin) / Math.abs(dy));
  return { x: box.x + dx * ratio, y: box.y + dy * ratio };
}

/** Returns true if `point` is in `box`, or within `ARROW_LENGTH` of it. */
function containsPoint(box: NodeBox, { x, y }: Point): boolean {
  return (
    Math.abs(x - box.x) <= box.width / 2 + ARROW_LENGTH &&
    Math.abs(y - box.y) <= NODE_HEIGHT / 2 + ARROW_LENGTH
  );
}

/** Returns a straight curve between the borders of `from` and `to`, with its control point midway. */
function createStraightCurve(from: NodeBox, to: NodeBox): Point[] {
  const [start, end] = [findBorderPoint(from, to, 0), findBorderPoint(to, from, ARROW_LENGTH)];
  return [start, { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 }, end];
}

/** Returns the point of a quadratic Bézier curve at `ratio` of its parameter. */
function getCurvePoint([start, control, end]: Point[], ratio: number): Point {
  const [a, b, c] = [(1 - ratio) ** 2, 2 * ratio * (1 - ratio), ratio ** 2];
  return { x: a * start.x + b * control.x + c * end.x, y: a * start.y + b * control.y + c * end.y };
}

/** Routes the edges outside the spanning tree, each as the flattest arc that passes under the fewest nodes. */
export class EdgeRouter {
  readonly #boxesByLevel: Map<number, NodeBox[]>;
  readonly #routes = new Map<string, Route>();

  constructor(readonly layout: Layout) {
    this.#boxesByLevel = Map.groupBy(layout.values(), ({ y }) => y / LEVEL_HEIGHT);
  }

  getRoute({ from, to }: GraphLink): Route {
    const [start, end] = [from, to].map((id) => this.layout.get(id) as NodeBox);
    return this.#routes.getOrInsertComputed(`${from} ${to}`, () => this.#computeRoute(start, end));
  }

  #computeRoute(from: NodeBox, to: NodeBox): Route {
    if (from === to) {
      const x = from.x + from.width / 2;
      return { path: `M${x} ${from.y - 6}c30 -14 30 26 ${ARROW_LENGTH} 12`, apex: { x: x + 24, y: from.y } };
    }
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    // Alternating the preferred side by level keeps the arcs of a chain apart.
    const scale = ((from.y / LEVEL_HEIGHT) % 2 === 1 ? -1 : 1) / Math.hypot(dx, dy);
    let best = { curve: [] as Point[], collisionCount: Infinity };
    for (const offset of ARC_OFFSETS) {
      const control = { x: from.x + dx / 2 + dy * offset * scale, y: from.y + dy / 2 - dx * offset * scale };
      // The arrowhead points away from the control point, so one inside an end node would reverse it.
      if (offset !== 0 && (containsPoint(from, control) || containsPoint(to, control))) continue;
      const curve =
        offset === 0
          ? createStraightCurve(from, to)
          : [findBorderPoint(from, control, 0), control, findBorderPoint(to, control, ARROW_LENGTH)];
      const collisionCount = SAMPLE_RATIOS.filter((ratio) =>
        this.#hitsOtherNode(getCurvePoint(curve, ratio), from, to),
      ).length;
      if (collisionCount < best.collisionCount) best = { curve, collisionCount };
      if (collisionCount === 0) break;
    }
    const [start, control, end] = best.curve.map(({ x, y }) => `${Math.round(x)} ${Math.round(y)}`);
    return { path: `M${start}Q${control} ${end}`, apex: getCurvePoint(best.curve, 0.5) };
  }

  #hitsOtherNode({ x, y }: Point, from: NodeBox, to: NodeBox): boolean {
    const level = Math.round(y / LEVEL_HEIGHT);
    if (Math.abs(y - level * LEVEL_HEIGHT) > NODE_HEIGHT / 2 + CLEARANCE) return false;
    const boxes = this.#boxesByLevel.get(level) ?? [];
    return boxes.some((box) => box !== from && box !== to && Math.abs(x - box.x) < box.width / 2 + CLEARANCE);
  }
}
