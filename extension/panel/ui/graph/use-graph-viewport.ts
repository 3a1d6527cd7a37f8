import { useMemo, useState } from 'preact/hooks';
import { useElementSize } from '../components/element-size.js';
import { EdgeRouter } from './edge-router.js';
import {
  aimCamera,
  type Bounds,
  type Camera,
  computeBounds,
  createInitialCamera,
  fitCamera,
  getVisibleRegion,
  revealBox,
  toScreen,
  zoomCamera,
} from './graph-camera.js';
import { computeLayout, type Layout, type Point } from './graph-layout.js';
import type { Graph, NodeId } from './graph-model.js';

export interface GraphViewport {
  container: { current: HTMLDivElement | null };
  layout: Layout;
  router: EdgeRouter;
  bounds: Bounds;
  camera: Camera;
  /** The part of the layout that is on the screen. */
  region: Bounds;
  graph: Graph;
  setCamera(camera: Camera): void;
  /** @param fixedPoint A point of the screen. The default is the center. */
  zoom(factor: number, fixedPoint?: Point): void;
  pan(dx: number, dy: number): void;
  fit(): void;
  /** Returns to the initial camera, for a different graph. */
  reset(): void;
  reveal(id: NodeId): void;
  /** Keeps a node where it is on the screen through the next change of the layout. */
  pin(id: NodeId): void;
}

/** The camera as the screen position of one node, so that it stays meaningful when the layout changes. */
interface AnchoredCamera extends Camera {
  anchor: NodeId;
}

/** Lays out `graph`, and keeps the camera on it. Until the user moves the camera, it shows the node `home`. */
export function useGraphViewport(graph: Graph, home: NodeId | undefined): GraphViewport {
  const [container, view] = useElementSize();
  const [requested, setRequested] = useState<AnchoredCamera | 'fit'>();
  const shape = useMemo(
    () => graph.nodes.map(({ id, parent, characterCount }) => `${id} ${parent} ${characterCount}`).join(),
    [graph],
  );
  const router = useMemo(() => new EdgeRouter(computeLayout(graph.nodes)), [shape]);
  const { layout } = router;
  const bounds = useMemo(() => computeBounds(graph, router), [graph, router]);
  const anchored = requested === 'fit' ? undefined : requested;
  const anchorBox = anchored && layout.get(anchored.anchor);
  const homeId = home !== undefined && layout.has(home) ? home : graph.nodes[0]?.id;
  const camera =
    requested === 'fit'
      ? fitCamera(bounds, view)
      : anchorBox
        ? aimCamera(anchorBox, anchored, anchored.scale)
        : createInitialCamera(bounds, view, layout.get(homeId) ?? { x: 0, y: 0 });

  const setCamera = (next: Camera, anchor: NodeId = anchorBox ? anchored.anchor : homeId): void => {
    const box = layout.get(anchor);
    if (box) setRequested({ ...toScreen(next, box), scale: next.scale, anchor });
  };
  return {
    container,
    layout,
    router,
    bounds,
    camera,
    region: getVisibleRegion(camera, view),
    graph,
    setCamera,
    zoom: (factor, fixedPoint = { x: view.width / 2, y: view.height / 2 }) =>
      setCamera(zoomCamera(camera, factor, fixedPoint)),
    pan: (dx, dy) => setCamera({ ...camera, x: camera.x + dx, y: camera.y + dy }),
    fit: () => setRequested('fit'),
    reset: () => setRequested(undefined),
    reveal(id): void {
      const box = layout.get(id);
      const next = box && view.width > 0 ? revealBox(camera, box, view) : camera;
      if (next !== camera) setCamera(next, id);
    },
    pin: (id) => setCamera(camera, id),
  };
}
