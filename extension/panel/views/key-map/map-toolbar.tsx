import type { ComponentChildren, JSX } from 'preact';
import { LabelTruncator } from '../../../../runtime/analysis/formatting/index.js';
import {
  type Axes,
  type Dimension,
  getCoordinateLabel,
  type KeyCounts,
  type KeyStatus,
  type Point,
} from '../../../../runtime/analysis/key-map/index.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Toolbar, ToolbarButton, ToolbarSeparator, ToolbarSpacer } from '../../ui/components/toolbar.js';
import { formatCount } from '../../ui/format/quantities.js';
import { CONTENT_LABELS, type Content } from './cell-content.js';
import { KEY_STATUS_LABELS } from './map-labels.js';
import { CELL_SIZES } from './map-layout.js';
import { getMapOptionsStore } from './map-options.js';

/** A select lists this many values on each side of the selected one. */
const NEARBY_VALUES = 200;

interface MapToolbarProps {
  size: number;
  counts: KeyCounts;
  /** The label for a key that has no events. */
  unusedLabel: string;
  onSize(size: number | undefined): void;
}

export function MapToolbar({ size, counts, unusedLabel, onSize }: MapToolbarProps): JSX.Element {
  const options = getMapOptionsStore(usePanelStore());
  const { content, showsExpected } = useStore(options, (state) => state);
  const [smaller, larger] = [-1, 1].map(
    (offset): number | undefined => CELL_SIZES[CELL_SIZES.indexOf(size) + offset],
  );
  const legend = (Object.keys(KEY_STATUS_LABELS) as KeyStatus[]).filter(
    (status) => counts.statusCounts[status] > 0 || status === 'cached' || status === 'never',
  );
  return (
    <Toolbar label="Key map">
      <select
        class="lru-select"
        aria-label="Cells show"
        title="What the cells show"
        value={content}
        onChange={(event) => options.setState({ content: event.currentTarget.value as Content })}
      >
        {Object.entries(CONTENT_LABELS).map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
      <ToolbarButton icon="zoom-in" label="Larger cells" disabled={!larger} onClick={() => onSize(larger)} />
      <ToolbarButton
        icon="zoom-out"
        label="Smaller cells"
        disabled={!smaller}
        onClick={() => onSize(smaller)}
      />
      <ToolbarSeparator />
      <ToolbarButton
        icon="edit"
        label="Expected…"
        text="Expected…"
        title="Compare with the keys or values that you expected"
        pressed={showsExpected}
        onClick={() => options.setState({ showsExpected: !showsExpected })}
      />
      <ToolbarSpacer />
      <ul class="lru-map-legend" aria-label="Legend">
        {legend.map((status) => (
          <li key={status}>
            <span class="lru-swatch" data-mark={status} />
            {status === 'never'
              ? unusedLabel
              : `${formatCount(counts.statusCounts[status])} ${KEY_STATUS_LABELS[status]}`}
          </li>
        ))}
      </ul>
    </Toolbar>
  );
}

interface AxesToolbarProps {
  dimensions: Dimension[];
  axes: Axes;
  slice: Point;
  onAxes(axes: Axes): void;
  onSlice(slice: Point): void;
}

/** For keys with three or more parts: two are the axes, and each other part is fixed to one value. */
export function AxesToolbar({ dimensions, axes, slice, onAxes, onSlice }: AxesToolbarProps): JSX.Element {
  const { down, across = 0 } = axes;
  const names = dimensions.map(({ name }, index) => (
    <option key={name} value={index}>
      {name}
    </option>
  ));
  return (
    <Toolbar label="Axes">
      <LabelledSelect
        label="Rows"
        value={down}
        onChange={(index) => onAxes({ down: index, across: index === across ? down : across })}
      >
        {names}
      </LabelledSelect>
      <LabelledSelect
        label="Columns"
        value={across}
        onChange={(index) => onAxes({ down: index === down ? across : down, across: index })}
      >
        {names}
      </LabelledSelect>
      <ToolbarSeparator />
      {dimensions.map(({ name, values }, dimension) => {
        if (dimension === down || dimension === across) return null;
        const selectedIndex = values.indexOf(slice[dimension]);
        const first = Math.max(selectedIndex - NEARBY_VALUES, 0);
        const nearby = values.slice(first, selectedIndex + NEARBY_VALUES);
        const truncator = new LabelTruncator(() => nearby.map(getCoordinateLabel));
        return (
          <LabelledSelect
            key={name}
            label={`${name} =`}
            value={selectedIndex}
            onChange={(index) => onSlice(slice.with(dimension, values[index]))}
          >
            {nearby.map((value, index) => (
              <option key={value} value={first + index}>
                {truncator.truncateLabel(getCoordinateLabel(value), 40)}
              </option>
            ))}
          </LabelledSelect>
        );
      })}
    </Toolbar>
  );
}

interface LabelledSelectProps {
  label: string;
  value: number;
  onChange(value: number): void;
  children: ComponentChildren;
}

function LabelledSelect({ label, value, onChange, children }: LabelledSelectProps): JSX.Element {
  return (
    <label class="lru-map-choice">
      {label}
      <select
        class="lru-select"
        value={value}
        onChange={(event) => onChange(Number(event.currentTarget.value))}
      >
        {children}
      </select>
    </label>
  );
}
