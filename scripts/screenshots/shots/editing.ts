import type { ScreenshotContext } from '../shot.js';

export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const names = ['Ada', 'Grace', 'Edsger', 'Barbara'];
    const profile = memoize(
      (id) => ({ name: names[id], address: { city: 'Oslo', floor: id + 1 }, roles: new Set(['reader']) }),
      { name: 'profile', maxSize: 5 },
    );
    for (const id of [0, 1, 2, 1, 3, 1, 0]) profile(id);
  `);
  const { panel, devtools } = view;
  await view.resize({ width: 1150, height: 460 });
  await panel.getByRole('row').filter({ hasText: 'profile(1)' }).click();
  const members = panel.getByRole('tree', { name: 'Value' }).getByRole('treeitem');
  await members.filter({ hasText: /^address/ }).click({ position: { x: 22, y: 8 } });
  await members.filter({ hasText: /^city/ }).dblclick();
  await panel.getByRole('textbox', { name: 'Value of city' }).fill('"Bergen"');
  await devtools.keyboard.press('Enter');
  await members.filter({ hasText: /^city.*Bergen/ }).waitFor();
  await members.filter({ hasText: /^floor/ }).dblclick();
  await panel.getByRole('textbox', { name: 'Value of floor' }).fill('12');
  await view.screenshot(getImagePath('editing'));
}
