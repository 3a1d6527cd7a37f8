/** @jsxImportSource react */
import type { JSX } from 'react';
import { shallowEqual, useDispatch, useSelector } from 'react-redux';
import { GiftBox } from './gift-box.js';
import { fewestBoxes } from './packing.js';
import { KINDS } from './products.js';
import { selectBargains, selectCartLines, selectCartTotals, selectVisibleProducts } from './selectors.js';
import { added, kindChosen, removed, type State } from './store.js';

const formatPrice = (cents: number): string => `€${(cents / 100).toFixed(2)}`;

function Shelf(): JSX.Element {
  const dispatch = useDispatch();
  const products = useSelector(selectVisibleProducts);
  const selectedKind = useSelector((state: State) => state.catalog.kind);
  return (
    <section aria-label="Teas">
      <nav>
        {[null, ...KINDS].map((kind) => (
          <button
            key={kind}
            type="button"
            aria-pressed={kind === selectedKind}
            onClick={() => dispatch(kindChosen(kind))}
          >
            {kind ?? 'All'}
          </button>
        ))}
      </nav>
      <ul>
        {products.map(({ id, name, kind, cents }) => (
          <li key={id}>
            <b>{name}</b> <small>{kind}</small> {formatPrice(cents)}
            <button type="button" aria-label={`Add ${name}`} onClick={() => dispatch(added(id))}>
              Add
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Cart(): JSX.Element {
  const dispatch = useDispatch();
  const lines = useSelector(selectCartLines);
  const { tins, cents } = useSelector(selectCartTotals);
  const boxes = useSelector(() => fewestBoxes(tins));
  const bargains = useSelector((state: State) => selectBargains(state, { limit: 3 }), shallowEqual);
  return (
    <section aria-label="Cart">
      <h2>Your cart</h2>
      <ul>
        {lines.map(({ product: { id, name }, tins }) => (
          <li key={id}>
            <b>{name}</b> <small>× {tins}</small>
            <button type="button" aria-label={`Remove ${name}`} onClick={() => dispatch(removed(id))}>
              Remove
            </button>
          </li>
        ))}
      </ul>
      <output>
        Tins: {tins} · Boxes: {boxes} · Total: {formatPrice(cents)}
      </output>
      <h2>Bargains</h2>
      <p>{bargains.map(({ name }) => name).join(', ')}</p>
    </section>
  );
}

export function Shop(): JSX.Element {
  return (
    <main>
      <h1>The Tea Shelf</h1>
      <Shelf />
      <Cart />
      <GiftBox maxCents={3500} />
    </main>
  );
}
