import type { JSX } from 'preact';
import type { BrokenList } from '../../../../runtime/analysis/list/index.js';
import type { CacheMetadata, LinkDirection } from '../../../../runtime/protocol/index.js';
import type { LinkRoute } from './list-link-layout.js';

export const LANE_HEIGHT = 17;
const FIRST_LANE_Y = 16;
const CORNER_RADIUS = 6;
/** A longer property name does not fit between two nodes. */
const MAX_NAME_LENGTH = 5;

const ARROWS: Record<LinkDirection, { line: string; head: string; cross: string; nameY: number }> = {
  older: { line: 'M2 4.5h14', head: 'M21 4.5l-5.5-3v6z', cross: 'M8 1.5l6 6m0-6l-6 6', nameY: -2 },
  newer: { line: 'M20 11.5H6', head: 'M1 11.5l5.5-3v6z', cross: 'M8 8.5l6 6m0-6l-6 6', nameY: 24 },
};

/** The two arrows between adjacent nodes. Preact skips diffing a constant element. */
const INTACT_LINKS: JSX.Element = (
  <svg class="lru-node-link" viewBox="0 0 22 16" aria-hidden="true">
    <path d={ARROWS.older.line + ARROWS.newer.line} stroke="currentColor" />
    <path d={ARROWS.older.head + ARROWS.newer.head} fill="currentColor" />
  </svg>
);

/**
 * Renders the links between the nodes at `index` and `index + 1`. A link that points elsewhere is a cross, and the
 * first pair of links has the program's property names.
 */
export function renderAdjacentLinks(
  { links }: CacheMetadata,
  broken: BrokenList | undefined,
  index: number,
): JSX.Element {
  if (!links && !broken) return INTACT_LINKS;
  const isWrong = (link: LinkDirection): boolean | undefined =>
    broken?.defects.some(
      ({ defect, index: nodeIndex }) =>
        'link' in defect &&
        defect.link === link &&
        typeof defect.node !== 'string' &&
        nodeIndex === (link === 'older' ? index : index + 1),
    );
  // A singly linked list has only one of the two.
  const directions = (['older', 'newer'] as const).filter((link) => !links || links[link] !== undefined);
  return (
    <svg class="lru-node-link" viewBox="0 0 22 16" aria-hidden="true">
      {directions.map((link) => {
        const { line, head, cross, nameY } = ARROWS[link];
        const name = index === 0 ? links?.[link] : undefined;
        return (
          <g key={link} class={isWrong(link) ? 'lru-link-wrong' : undefined} fill="currentColor">
            <path d={isWrong(link) ? cross : line} stroke="currentColor" />
            {!isWrong(link) && <path d={head} />}
            {name && name.length <= MAX_NAME_LENGTH && (
              <text x={11} y={nameY}>
                {name}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}

/** Returns the path from the bottom of a node at `x` down to the lane at `y`, curving towards `towardsX`. */
function createElbowPath(x: number, startY: number, y: number, towardsX: number): string {
  const radius = Math.sign(towardsX - x) * Math.min(CORNER_RADIUS, Math.abs(towardsX - x));
  return `M${x} ${startY}V${y - Math.abs(radius)}Q${x} ${y} ${x + radius} ${y}H${towardsX}`;
}

/** Draws each wrong link from its node to where it really points. */
export function WrongLinks({ routes }: { routes: LinkRoute[] }): JSX.Element {
  return (
    <svg class="lru-wrong-links" aria-hidden="true">
      {routes.map(({ sourceX, targetX, labelX, labelWidth, lane }, index) => {
        const y = FIRST_LANE_Y + lane * LANE_HEIGHT;
        const labelCentre = labelX + labelWidth / 2;
        const middle = sourceX === undefined || targetX === undefined ? labelCentre : (sourceX + targetX) / 2;
        return (
          <g key={index}>
            <path d={`M${middle} ${y}H${labelCentre}`} />
            {sourceX !== undefined && <circle cx={sourceX} r={2.5} />}
            {sourceX !== undefined && <path d={createElbowPath(sourceX, 0, y, middle)} />}
            {targetX !== undefined && <path d={createElbowPath(targetX, 6, y, middle)} />}
            {targetX !== undefined && <polygon points={`${targetX},0 ${targetX - 4},7 ${targetX + 4},7`} />}
          </g>
        );
      })}
      {routes.map(({ label, labelX, labelWidth, lane }, index) => (
        <g key={index} transform={`translate(${labelX} ${FIRST_LANE_Y + lane * LANE_HEIGHT})`}>
          <rect y={-7} width={labelWidth} height={14} rx={7} />
          <text x={labelWidth / 2}>{label}</text>
        </g>
      ))}
    </svg>
  );
}
