import type { Bar, FlameLayout } from '../../../../runtime/analysis/calls/index.js';
import { drawOutline, type Surface } from '../../ui/components/scroll-canvas.js';
import { formatCount } from '../../ui/format/quantities.js';
import type { TextFilter } from '../../ui/format/text-filter.js';
import { COMPLETION_BADGES, createCallNames, formatCallLabel, getKindBadge } from './call-labels.js';
import { computeTicks, type Span } from './flame-viewport.js';

export const BAR_HEIGHT = 18;
export const RULER_HEIGHT = 18;
const TICK_SPACING = 110;
const FADED_OPACITY = 0.25;
/** Bars that begin within this many pixels of one another are drawn as one. */
const MERGE_DISTANCE = 3;
const millisecondFormat = new Intl.NumberFormat('en-US', { maximumFractionDigits: 2 });

/** A bar that fits fewer characters shows only its mark. */
const MIN_LABEL_CHARACTERS = 5;
/** The maximum number of labels compared when choosing how to truncate one. */
const MAX_COMPARED_LABELS = 60;

export interface FlameScene {
  layout: FlameLayout;
  span: Span;
  position: number;
  chosen: Bar | undefined;
  current: Bar | undefined;
  /** Calls whose label does not match are faded. */
  filter: TextFilter;
}

export function drawFlame(surface: Surface, scene: FlameScene): void {
  const { context, top, width, height, getToken: token } = surface;
  const { layout, span, position, filter } = scene;
  const { tree } = layout;
  const scale = width / (span.to - span.from);
  const characterWidth = context.measureText('0').width;
  const getBarBox = ({ from, to, level }: Bar): [number, number, number, number] => {
    const x = Math.max((from - span.from) * scale, -4);
    const right = Math.min((to - span.from) * scale, width + 4);
    return [x, RULER_HEIGHT + level * BAR_HEIGHT - top, Math.max(right - x, 1), BAR_HEIGHT - 1];
  };
  const labels: {
    call: number;
    mark: string;
    maxCharacters: number;
    x: number;
    y: number;
    isFaded: boolean;
  }[] = [];
  const lastLevel = Math.min(layout.depth - 1, Math.floor((top + height) / BAR_HEIGHT));
  for (let level = Math.floor(top / BAR_HEIGHT); level <= lastLevel; level++) {
    // Adjacent narrow bars of one colour are merged into one fill, since a level can have hundreds.
    let run = { from: 0, to: 0, colour: '', alpha: 0 };
    const y = RULER_HEIGHT + level * BAR_HEIGHT - top;
    const fillRun = (): void => {
      context.fillStyle = run.colour;
      context.globalAlpha = run.alpha;
      context.fillRect(run.from, y, run.to - run.from, BAR_HEIGHT - 1);
    };
    for (const bar of layout.findBarsInRange(level, span.from, span.to, MERGE_DISTANCE / scale)) {
      const [x, , barWidth] = getBarBox(bar);
      const isNarrowBar = barWidth < 4;
      if (isNarrowBar && x + barWidth < run.to + 1 && run.colour !== '') continue;
      const threw = ['threw', 'rejected'].includes(tree.getCompletion(bar.call, position));
      const { tone, mark } = (threw && COMPLETION_BADGES.threw) || getKindBadge(tree, bar.call);
      const colour = token(tone === 'neutral' ? 'text-subtle' : tone);
      const isFaded =
        tree.getStartEvent(bar.call) >= position ||
        (filter.text !== '' && !filter.test(formatCallLabel(tree, bar.call)));
      const alpha = (isFaded ? FADED_OPACITY : 1) * (isNarrowBar ? 0.5 : 0.28);
      if (isNarrowBar && colour === run.colour && alpha === run.alpha && x - run.to < MERGE_DISTANCE) {
        run.to = x + barWidth;
        continue;
      }
      fillRun();
      run = { from: x, to: x + barWidth - (isNarrowBar ? 0 : 1), colour, alpha };
      const maxCharacters = Math.floor((barWidth - 5) / characterWidth);
      if (maxCharacters < 1) continue;
      labels.push({
        call: bar.call,
        mark,
        maxCharacters,
        x: Math.max(x, 0) + 3,
        y: y + BAR_HEIGHT / 2,
        isFaded,
      });
    }
    fillRun();
  }
  context.fillStyle = token('text');
  const comparedLabels = labels
    .filter(({ maxCharacters }) => maxCharacters >= MIN_LABEL_CHARACTERS)
    .slice(0, MAX_COMPARED_LABELS);
  const names = createCallNames(
    tree,
    comparedLabels.map(({ call }) => call),
  );
  for (const { call, mark, maxCharacters, x, y, isFaded } of labels) {
    const prefix = mark && `${mark} `;
    const label = formatCallLabel(tree, call);
    const labelCharacters = maxCharacters - prefix.length;
    const text =
      label.length <= labelCharacters || maxCharacters >= MIN_LABEL_CHARACTERS
        ? prefix + names.truncateLabel(label, labelCharacters)
        : mark;
    context.globalAlpha = isFaded ? 0.4 : 1;
    context.fillText(text, x, y);
  }
  context.globalAlpha = 1;
  for (const style of ['chosen', 'current'] as const) {
    const bar = scene[style];
    if (bar && bar.to >= span.from && bar.from <= span.to) drawOutline(surface, style, getBarBox(bar));
  }
  drawRuler(surface, scene, scale);
}

function drawRuler(
  { context, top, width, getToken: token }: Surface,
  { layout, span }: FlameScene,
  scale: number,
): void {
  const byCalls = layout.measure === 'calls';
  const origin = layout.from;
  context.fillStyle = token('surface-header');
  context.fillRect(0, 0, width, RULER_HEIGHT - 1);
  const depth = top >= BAR_HEIGHT ? `depth ${formatCount(Math.floor(top / BAR_HEIGHT))} ↓` : '';
  const depthWidth = depth ? context.measureText(depth).width + 8 : 0;
  const measured = { from: span.from - origin, to: span.to - origin };
  for (const tick of computeTicks(measured, width / TICK_SPACING, byCalls ? 1 : 0.01)) {
    const x = Math.round((tick - measured.from) * scale);
    const text = byCalls ? `${formatCount(tick)} calls` : `${millisecondFormat.format(tick)} ms`;
    if (x + context.measureText(text).width + 4 > width - depthWidth) break;
    context.fillStyle = token('outline');
    context.fillRect(x, 0, 1, RULER_HEIGHT - 1);
    context.fillStyle = token('text-subtle');
    context.fillText(text, x + 4, RULER_HEIGHT / 2);
  }
  context.fillStyle = token('text');
  context.fillText(depth, width - depthWidth + 4, RULER_HEIGHT / 2);
}
