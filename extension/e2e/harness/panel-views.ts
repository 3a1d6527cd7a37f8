import type { Frame, Locator } from '@playwright/test';

export function getSummary(panel: Frame): Locator {
  return panel.getByRole('region', { name: 'Summary' });
}

export function getRecencyList(panel: Frame): Locator {
  return panel.getByRole('list', { name: 'Recency order' });
}

/** The keys of the nodes that are drawn, newest first. */
export function getNodeKeys(panel: Frame): Locator {
  return getRecencyList(panel).getByRole('listitem').locator('.lru-node-key');
}

export function getGrid(panel: Frame, name: 'Entries' | 'Events'): Locator {
  return panel.getByRole('grid', { name });
}

/** The cells of one column, counted from 1, in the rows that are drawn. */
export function getCells(table: Locator, column: number): Locator {
  return table.locator(`[role=gridcell]:nth-child(${column})`);
}

export function getButton(panel: Frame, name: string): Locator {
  return panel.getByRole('button', { name, exact: true });
}

/** Scrolls through a whole grid, a view at a time, and returns the text of one column. */
export function readColumn(table: Locator, column: number): Promise<string[]> {
  return table.getByRole('rowgroup').evaluate(async (scroller, columnNumber) => {
    const texts: string[] = [];
    for (let top = 0; top < scroller.scrollHeight; top += scroller.clientHeight) {
      scroller.scrollTop = top;
      await new Promise(requestAnimationFrame);
      for (const row of scroller.querySelectorAll('[role=row]')) {
        texts[Number(row.ariaRowIndex) - 2] = row.children[columnNumber - 1].textContent ?? '';
      }
    }
    return texts;
  }, column);
}

/** As the eye reads them, or `truncated` for one that its box cuts a second time. */
export function readRenderedTexts(labels: Locator): Promise<(string | null)[]> {
  return labels.evaluateAll((elements) =>
    elements.map((label) => {
      const copy = label.cloneNode(true) as Element;
      for (const part of copy.querySelectorAll('.lru-omitted')) part.replaceWith('…');
      return label.scrollWidth > label.clientWidth ? 'cut' : copy.textContent;
    }),
  );
}
