/** @jsxImportSource react */
import { type JSX, useMemo, useState } from 'react';
import { PRODUCTS, type Product } from './products.js';

/** Returns every set of teas that costs at most `maxCents`. */
function listGiftBoxes({ maxCents }: { maxCents: number }): Product[][] {
  const sumCents = (box: Product[]): number => box.reduce((sum, { cents }) => sum + cents, 0);
  const boxes: Product[][] = [[]];
  for (const product of PRODUCTS) boxes.push(...boxes.map((box) => [...box, product]));
  return boxes.filter((box) => sumCents(box) <= maxCents);
}

const countKinds = (box: Product[]): number => new Set(box.map(({ kind }) => kind)).size;

/** Typing the note searches for the gift box again, because `budget` is a new object on each render. */
export function GiftBox({ maxCents }: { maxCents: number }): JSX.Element {
  const [note, setNote] = useState('');
  const budget = { maxCents };
  const boxes = useMemo(() => listGiftBoxes(budget), [budget]);
  const best = useMemo(() => boxes.toSorted((a, b) => countKinds(b) - countKinds(a))[0], [boxes]);
  return (
    <section aria-label="Gift box">
      <h2>Gift box</h2>
      <p>{best.map(({ name }) => name).join(', ')}</p>
      <input
        aria-label="Gift note"
        placeholder="Gift note"
        value={note}
        onChange={(event) => setNote(event.target.value)}
      />
    </section>
  );
}
