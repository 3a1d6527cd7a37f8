import type { ScreenshotContext } from '../shot.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { LruCache, memoize } from 'lru-lens';
  const products = Array.from({ length: 2000 }, (_, id) => ({ id, name: 'Product ' + id, price: (id * 37) % 900 }));
  const visible = memoize((filter) => products.filter(({ price }) => price < filter.maxPrice), { name: 'visibleProducts' });
  const sorted = memoize((by) => products.toSorted((a, b) => String(a[by]).localeCompare(String(b[by]))), { name: 'sortedProducts' });
  const money = memoize((price) => price.toLocaleString('en', { style: 'currency', currency: 'EUR' }), { name: 'formatPrice', maxSize: 500 });
  const slug = memoize((name) => name.toLowerCase().replace(' ', '-'), { name: 'slug' });
  const responses = new LruCache({ name: 'responses', maxSize: 30 });
  for (let turn = 0; turn < 600; turn++) {
    const { id, name, price } = products[Math.floor(40 * ((turn * 0.618) % 1) ** 2)];
    const url = 'https://shop.example.com/api/v2/catalog/products/' + id + '?include=reviews,stock';
    if (!responses.get(url)) responses.set(url, products[id]);
    money(price);
    slug(name);
    if (turn % 10 === 0) visible({ maxPrice: 100 });
    if (turn % 10 === 0) sorted(turn % 20 ? 'name' : 'price');
  }
  window.kept = [visible, sorted, money, slug, responses];
`;

/** The screenshot in docs/guides/overview.md. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(PAGE);
  await view.resize({ width: 1180, height: 320 });
  await view.panel.getByRole('tab', { name: 'Overview' }).click();
  await view.panel.getByRole('tab', { name: 'Findings (1)' }).waitFor();
  await view.panel.getByRole('gridcell', { name: /\d kB/ }).nth(4).waitFor();
  await view.screenshot(getImagePath('overview'));
}
