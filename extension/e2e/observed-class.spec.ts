import { editValue, expectKeys, expectValues } from './harness/panel-checks.js';
import { getNodeKeys } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { observe } from 'lru-lens/adapters';

  class Recent {
    constructor(capacity) {
      this.capacity = capacity;
      this.nodes = new Map();
      this.root = {};
      this.root.prev = this.root.next = this.root;
    }
    unlink(node) { node.prev.next = node.next; node.next.prev = node.prev; }
    append(node) { node.next = this.root; node.prev = this.root.prev; node.prev.next = this.root.prev = node; }
    get(key) {
      const node = this.nodes.get(key);
      if (!node) return -1;
      this.unlink(node);
      this.append(node);
      return node.value;
    }
    put(key, value) {
      const node = { key, value };
      this.nodes.set(key, node);
      this.append(node);
      if (this.nodes.size <= this.capacity) return;
      this.nodes.delete(this.root.next.key);
      this.unlink(this.root.next);
    }
  }
  window.cache = observe(new Recent(3), { name: 'recent' });
  for (const key of [1, 2, 3, 1, 4]) if (cache.get(key) === -1) cache.put(key, key * 10);
`;

test('an observed class shows its own list, takes an edit, and shows damage from other code', async ({
  lens,
}) => {
  const { page, panel } = await lens.open(PAGE);
  await expectKeys(panel, [4, 1, 3]);
  await expect(getNodeKeys(panel)).toHaveText(['4', '1', '3']);
  await expectValues(panel, [40, 10, 30]);

  await editValue(panel, 2, '99');
  expect(await page.evaluate('cache.get(3)')).toBe(99);
  await expectKeys(panel, [3, 4, 1]);

  await page.evaluate('cache.unlink(cache.nodes.get(4))');
  await expect(panel.getByText('not in list').first()).toBeVisible();
});
