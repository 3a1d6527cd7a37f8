import type { ScreenshotContext } from '../shot.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const team = ['Ada', 'Grace', 'Alan', 'Edsger', 'Barbara', 'Donald', 'Frances', 'Tony'];
  window.user = memoize((id) => ({ id, name: team[id - 1], admin: id === 1 }), { name: 'user', maxSize: 6 });
  window.fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib' });
  for (const id of [1, 2, 1, 3, 4, 1, 2, 5, 6, 1, 4, 2, 7, 1, 3, 4, 8, 1]) user(id);
  fib(30);
`;

/** The screenshots in docs/guides/panel.md. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(PAGE);
  const { panel } = view;
  const pressButton = (name: string): Promise<void> =>
    panel.getByRole('button', { name, exact: true }).click();
  const saveScreenshot = (name: string): Promise<void> => view.screenshot(getImagePath(name));
  await view.resize({ width: 1180, height: 420 });

  await pressButton('Previous call');
  await pressButton('Next call');
  await panel.getByRole('listitem').nth(2).click();
  await view.waitInPanel('document.getAnimations().length', 0);
  await saveScreenshot('entries');

  await pressButton('Back to live');
  await panel.getByRole('tab', { name: 'Events' }).click();
  await panel.getByRole('row').filter({ hasText: 'missuser(3)' }).last().click();
  await panel.getByText('Why did this miss?').waitFor();
  await saveScreenshot('events');
}
