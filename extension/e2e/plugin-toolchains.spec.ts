import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { getCacheItem } from './harness/panel-checks.js';
import { ShopProject } from './harness/shop-project.js';
import { expect, test } from './harness/test.js';

const COMPONENTS = {
  'vite.config.js': `
    import { svelte } from '@sveltejs/vite-plugin-svelte';
    import vue from '@vitejs/plugin-vue';
    import lruLens from 'lru-lens/vite';
    export default { plugins: [lruLens(), vue(), svelte()] };`,
  'src/main.tsx': `
    import { mount } from 'svelte';
    import { createApp } from 'vue';
    import Shout from './shout.svelte';
    import Stairs from './stairs.vue';
    createApp(Stairs).mount('#shop');
    mount(Shout, { target: document.body });`,
  'src/stairs.vue': `<template><output @click="stairs(2)">{{ stairs(5) }}</output></template>
    <script setup lang="ts">
    const memo: number[] = [];
    function stairs(n: number): number { return n < 2 ? 1 : (memo[n] ??= stairs(n - 1) + stairs(n - 2)); }
    </script>`,
  'src/shout.svelte': `<script lang="ts">
    import once from 'memoize-one';
    const shout = once((word: string) => word.toUpperCase());
    </script>
    <output>{shout('tea')}</output>`,
};

test.describe.configure({ timeout: INSTALL_TIMEOUT_MS });

test.describe('the plugin in a project that pnpm has installed', () => {
  test.skip(!process.env.CI, 'pnpm, Vue and Svelte are installed for the test, so only .ci/run does it.');
  let shop: ShopProject;
  test.beforeAll(() => {
    test.setTimeout(INSTALL_TIMEOUT_MS);
    shop = new ShopProject({
      packages: ['vue@3', '@vitejs/plugin-vue', 'svelte@5', '@sveltejs/vite-plugin-svelte'],
      installer: ['npx', '--yes', '--prefer-offline', 'pnpm@12', 'add', '--ignore-scripts'],
    });
  });
  test.afterAll(() => shop?.remove());

  /** Serves the shop with some files replaced, and opens the panel on it. */
  async function serveAndInspect(lens, bundler, files, check) {
    shop.reset();
    shop.write(files);
    const server = shop.serve(bundler);
    try {
      await check(await lens.open({ url: await server.url }));
    } finally {
      await server.stop();
    }
  }

  for (const bundler of ['Vite', 'webpack']) {
    test(`a dependency reaches the runtime under ${bundler}`, ({ lens }) => {
      const main = `import { createEntityAdapter } from '@reduxjs/toolkit';
        const adapter = createEntityAdapter();
        window.selectors = adapter.getSelectors();
        selectors.selectAll(adapter.getInitialState());`;
      return serveAndInspect(lens, bundler, { 'src/main.tsx': main }, ({ panel }) =>
        expect(getCacheItem(panel, 'reduxjs/toolkit')).toBeVisible(),
      );
    });
  }

  test("Vue's and Svelte's scripts are watched, at their own lines, and their templates are not", ({
    lens,
  }) =>
    serveAndInspect(lens, 'Vite', COMPONENTS, async ({ page, panel }) => {
      await expect(page.locator('output')).toHaveText(['8', 'TEA']);
      const names = panel.locator('[role=treeitem][aria-level="1"]:not([aria-expanded]) .lru-cache-name');
      await expect.poll(async () => (await names.allTextContents()).sort()).toEqual(['shout', 'stairs']);
      for (const [name, location] of [
        ['stairs', 'stairs.vue:4'],
        ['shout', 'shout.svelte:3'],
      ]) {
        await getCacheItem(panel, name).click();
        await expect(panel.getByRole('button', { name: location })).toBeVisible();
      }
    }));
});
