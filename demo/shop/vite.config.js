import lruLens from 'lru-lens/vite';
import { defineConfig } from 'vite';

// This is all that the shop knows of LRU Lens. With the extension, `panel` is not needed.
export default defineConfig({
  plugins: [lruLens({ panel: true })],
});
