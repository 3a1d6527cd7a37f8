import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import {
  type Axes,
  type Cell,
  countKeys,
  findLargestSlice,
  findLinks,
  getDefaultAxes,
  getPointId,
  type KeyMap,
  type KeyTable,
  MAX_MAPPED_KEYS,
  type Point,
} from '../../../../runtime/analysis/key-map/index.js';
import {
  type CacheDescriptor,
  Code,
  getKeyIdentity,
  type KeyId,
} from '../../../../runtime/protocol/index.js';
import { useThrottledMemo } from '../../model/scheduler/throttled-memo.js';
import { usePanelState, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { formatCount } from '../../ui/format/quantities.js';
import { computeMaxCharacters } from './cell-content.js';
import { ExpectedPane } from './expected-pane.js';
import { CellList } from './key-lists.js';
import { MapCanvas } from './map-canvas.js';
import { KEY_STATUS_LABELS } from './map-labels.js';
import { type AvailableSize, computeMapLayout } from './map-layout.js';
import { getMapOptionsStore } from './map-options.js';
import type { MapScene } from './map-scene.js';
import { AxesToolbar, MapToolbar } from './map-toolbar.js';
import { useExpectation } from './use-expected.js';
import { useSlice } from './use-slice.js';

/** In pixels, as in key-map.css. */
const EXPECTED_PANE_HEIGHT = 104;

interface KeyMapTableProps {
  meta: CacheDescriptor;
  availableSize: AvailableSize;
  map: KeyMap;
  table: KeyTable;
}

/** Renders a cache's keys as a table, at the visible position. */
export function KeyMapTable({ meta, availableSize, map, table }: KeyMapTableProps): JSX.Element {
  const { timeline, position: seekPosition, previousPosition, selectedKey, selectKey } = usePanelState();
  const store = getMapOptionsStore(usePanelStore());
  const options = useStore(store, (state) => state);
  const { content, showsExpected } = options;
  const [zoom, setZoom] = useState<number>();
  const [emptyCursor, setEmptyCursor] = useState<Point>();

  const { log } = timeline;
  const position = Math.min(seekPosition ?? log.end, map.position);
  const revisionKey = `${Math.min(position, timeline.getLastChangePosition(meta.id))} ${log.start}`;
  const pasted = options.pasted.get(meta.name);
  const expectation = useExpectation(showsExpected ? pasted : undefined, map, table, position, revisionKey);
  const counts = useThrottledMemo(() => countKeys(map, table, position), [table], revisionKey);
  const maxCharacters = useThrottledMemo(
    () => computeMaxCharacters(table, content),
    [table, content],
    map.position,
  );
  const axes = useAxes(table, options.axes.get(meta.name));
  const layout = useMemo(() => {
    const points = [...table.points.values(), ...(expectation.points ?? [])];
    const height = availableSize.height - (showsExpected ? EXPECTED_PANE_HEIGHT : 0);
    return computeMapLayout({ table, axes, points, maxCharacters, zoom }, { ...availableSize, height });
  }, [table, axes, expectation.points, maxCharacters, zoom, availableSize, showsExpected]);

  const findCell = (key: KeyId | undefined): Cell | undefined =>
    key === undefined ? undefined : map.cells.get(getKeyIdentity(key));
  const findPoint = (cell: Cell | undefined): Point | undefined => cell && table.points.get(cell);
  const selected = findCell(selectedKey);
  const links = useThrottledMemo(
    () => selected && findLinks(map, selected, position),
    [selected],
    revisionKey,
  );
  const cursor = selectedKey === undefined ? emptyCursor : findPoint(selected);
  const step =
    seekPosition !== undefined && seekPosition > log.start ? log.read(seekPosition - 1) : undefined;
  const isOwnStep = step?.cache === meta.id && (step.code & Code.KIND_BITS) !== Code.ENTER;
  const current = isOwnStep ? findPoint(findCell(step.key)) : undefined;
  const fullest = useMemo(() => findLargestSlice(table, axes), [table, axes]);
  const [slice, setSlice] = useSlice(fullest, cursor, current);

  const isComplete = map.isComplete(position);
  const completeHistoryLabel =
    map.findLastClear(position) >= 0 ? 'not requested since the clear' : KEY_STATUS_LABELS.never;
  const unusedLabel = isComplete ? completeHistoryLabel : 'not in the history';
  const selectPoint = (point: Point): void => {
    setEmptyCursor(point);
    setSlice(point);
    selectKey(table.byPoint.get(getPointId(point))?.key);
  };
  const scene: MapScene = {
    ...layout,
    ...{ map, table, slice, content, counts, position, cursor, links, current },
    previous: previousPosition,
    expected: expectation.ids,
    wrong: expectation.values?.mismatches,
  };
  return (
    <div class="lru-fill">
      <MapToolbar size={layout.height} counts={counts} unusedLabel={unusedLabel} onSize={setZoom} />
      {table.dimensions.length > 2 && (
        <AxesToolbar
          dimensions={table.dimensions}
          axes={axes}
          slice={slice}
          onAxes={(selectedAxes) =>
            store.setState({ axes: new Map(options.axes).set(meta.name, selectedAxes) })
          }
          onSlice={setSlice}
        />
      )}
      {map.full && (
        <Banner kind="warning">Only the first {formatCount(MAX_MAPPED_KEYS)} keys are on the map.</Banner>
      )}
      {showsExpected && (
        <ExpectedPane
          {...{ meta, table, pasted, expectation, isComplete }}
          onChange={(changed) => store.setState({ pasted: new Map(options.pasted).set(meta.name, changed) })}
          onShow={selectPoint}
        />
      )}
      {counts.others.length > 0 && !expectation.keys && (
        <div class="lru-map-others">
          <CellList title="Keys that do not fit the map" cache={meta.id} cells={counts.others} />
        </div>
      )}
      <MapCanvas meta={meta} scene={scene} unusedLabel={unusedLabel} onCursor={selectPoint} />
    </div>
  );
}

/** Returns `selectedAxes` if they are valid for `table`, and otherwise the default axes. */
function useAxes(table: KeyTable, selectedAxes: Axes | undefined): Axes {
  const { length } = table.dimensions;
  const fits =
    selectedAxes !== undefined && length > Math.max(2, selectedAxes.down, selectedAxes.across ?? 0);
  const { down, across } = fits ? selectedAxes : getDefaultAxes(table);
  return useMemo(() => ({ down, across }), [down, across]);
}
