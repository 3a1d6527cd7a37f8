import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type {
  Cell,
  KeyComparison,
  KeyTable,
  Point,
  ValueComparison,
} from '../../../../runtime/analysis/key-map/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { formatCount } from '../../ui/format/quantities.js';
import { CellList, KeyList, MAX_LISTED_KEYS } from './key-lists.js';
import { describeFirstMismatch, formatPointLabel } from './map-labels.js';
import type { PastedInput } from './map-options.js';
import type { Expectation } from './use-expected.js';

const HINTS = {
  keys: 'Paste the expected keys, to see which are missing or extra, or the values, to find the first wrong cell.',
  values: 'Paste the expected values, as a table or one line per key, to find the first mismatch.',
};

/** Placeholders for tables of one, two, and three or more dimensions. */
const EXAMPLES = {
  keys: [
    '0..20\n3, 5, 8\nf(13)\n[1, 2, 3]',
    '0..6, 0..7\n1,2\nf(3, 4)\n[[1, 2], [3, 4]]',
    'f(0..6, 0..2, true)',
  ],
  values: [
    'f(10) = 55\nor [0, 1, 1, 2, 3]',
    'f(3, 4) = 35\nor [[1, 1], [1, 2]]\nor rows of a sheet',
    'f(3, 1, true) = 4\nor nested lists',
  ],
};

interface ExpectedPaneProps {
  meta: CacheDescriptor;
  table: KeyTable;
  pasted: PastedInput | undefined;
  expectation: Expectation;
  isComplete: boolean;
  onChange(pasted: PastedInput): void;
  onShow(point: Point): void;
}

/** Accepts the expected keys or values, and shows how the cache differs from them. */
export function ExpectedPane(props: ExpectedPaneProps): JSX.Element {
  const { table, pasted, expectation, onChange } = props;
  const text = pasted?.text ?? '';
  const { inputKind, error, keys, values } = expectation;
  const id = useId();
  return (
    <section class="lru-expected" aria-label="Expected keys or values">
      <textarea
        class="lru-input lru-mono"
        aria-label={`${inputKind === 'keys' ? 'Keys' : 'Values'} that you expected`}
        aria-invalid={error !== undefined}
        aria-describedby={id}
        spellcheck={false}
        placeholder={EXAMPLES[inputKind][Math.min(table.dimensions.length, 3) - 1]}
        value={text}
        onInput={({ currentTarget: { value } }) =>
          onChange({ text: value, inputKind: value === '' ? undefined : pasted?.inputKind })
        }
      />
      <div class="lru-expected-result">
        <fieldset class="lru-expected-kind" aria-label="The text holds">
          {(['keys', 'values'] as const).map((kind) => (
            <label key={kind}>
              <input
                type="radio"
                name={id}
                checked={kind === inputKind}
                onChange={() => onChange({ text, inputKind: kind })}
              />
              {kind === 'keys' ? 'Keys' : 'Values'}
            </label>
          ))}
        </fieldset>
        <div id={id} class="lru-expected-comparison">
          {error && <p role="alert">{error}</p>}
          {!error && !keys && !values && <p class="lru-subtle">{HINTS[inputKind]}</p>}
          {keys && <KeyComparisonResult {...props} comparison={keys} />}
          {values && <ValueComparisonResult {...props} comparison={values} />}
        </div>
      </div>
    </section>
  );
}

function PointLink({ meta, table, onShow, point }: ExpectedPaneProps & { point: Point }): JSX.Element {
  return (
    <button type="button" class="lru-key-link lru-mono" onClick={() => onShow(point)}>
      {formatPointLabel(meta, table.pieces, point)}
    </button>
  );
}

function KeyComparisonResult({
  comparison,
  ...pane
}: ExpectedPaneProps & { comparison: KeyComparison }): JSX.Element {
  const { missing, extra } = comparison;
  return (
    <>
      <KeyList title="Missing" mark="missing" count={missing.length}>
        {missing.slice(0, MAX_LISTED_KEYS).map((point) => (
          <PointLink key={String(point)} {...pane} point={point} />
        ))}
      </KeyList>
      <CellList title="Extra" mark="extra" cache={pane.meta.id} cells={extra} />
      {!pane.isComplete && missing.length > 0 && (
        <p class="lru-subtle">The history is incomplete, so a missing key may have been requested earlier.</p>
      )}
    </>
  );
}

function ValueComparisonResult({
  comparison,
  ...pane
}: ExpectedPaneProps & { comparison: ValueComparison }): JSX.Element {
  const { correctCount, mismatches, absentCount, uncertainCount, firstMismatch } = comparison;
  const getPoint = (cell: Cell): Point => pane.table.points.get(cell) as Point;
  const others = [
    `${formatCount(correctCount)} right`,
    absentCount > 0 && `${formatCount(absentCount)} not computed`,
    uncertainCount > 0 && `${formatCount(uncertainCount)} too long or too rounded to compare`,
  ];
  return (
    <>
      {firstMismatch && (
        <section aria-label="First wrong cell">
          <strong>It goes wrong at </strong>
          <PointLink {...pane} point={getPoint(firstMismatch.cell)} />.{' '}
          {describeFirstMismatch(firstMismatch, mismatches.get(firstMismatch.cell) as string)}
        </section>
      )}
      <KeyList title="Wrong" mark="wrong" count={mismatches.size}>
        {[...mismatches.keys()].slice(0, MAX_LISTED_KEYS).map((cell) => (
          <PointLink key={cell.key} {...pane} point={getPoint(cell)} />
        ))}
        <span class="lru-subtle">({others.filter(Boolean).join(', ')})</span>
      </KeyList>
    </>
  );
}
