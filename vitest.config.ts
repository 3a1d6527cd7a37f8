import { defineConfig } from 'vitest/config';
import demo from './demo/vite.config.js';

export default defineConfig({
  resolve: demo.resolve,
  test: {
    include: ['{runtime,extension,tools,demo,scripts,bench}/**/*.test.{ts,tsx}'],
    execArgv: ['--expose-gc'],
    env: { LRU_LENS_CACHE_DIR: '' },
    testTimeout: 60_000,
  },
});
