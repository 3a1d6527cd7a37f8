import { expect, type Frame, type Locator } from '@playwright/test';

/** The sidebar's items whose name has this word in it. */
export function getCacheItem(panel: Frame, name: string): Locator {
  return panel.getByRole('treeitem', { name: new RegExp(`\\b${name}\\b`) });
}

function getEntryColumn(panel: Frame, position: number): Locator {
  return panel.getByRole('grid', { name: 'Entries' }).locator(`[role=gridcell]:nth-child(${position})`);
}

/** Waits until the entry table has exactly these keys, most recent first. */
export async function expectKeys(panel: Frame, keys: (string | number)[]): Promise<void> {
  await expect(getEntryColumn(panel, 2)).toHaveText(keys.map(String));
}

export async function expectValues(panel: Frame, values: (string | number)[]): Promise<void> {
  await expect(getEntryColumn(panel, 3)).toContainText(values.map(String));
}

export async function expectHits(panel: Frame, hits: number[]): Promise<void> {
  await expect(getEntryColumn(panel, 4)).toHaveText(hits.map(String));
}

/** Types a new value for the entry in this row, counted from 0, and waits for the page's event. */
export async function editValue(panel: Frame, row: number, literal: string): Promise<void> {
  const cell = getEntryColumn(panel, 3).nth(row);
  await cell.dblclick();
  await cell.getByRole('textbox').fill(literal);
  await cell.getByRole('textbox').press('Enter');
  await expect(cell.getByRole('textbox')).toHaveCount(0);
  await expect(cell).toContainText(literal);
}
