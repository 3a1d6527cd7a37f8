import packageJson from '../../package.json' with { type: 'json' };

export const manifest = {
  manifest_version: 3,
  name: 'LRU Lens',
  version: packageJson.version,
  description: 'See, edit and debug the LRU caches and memoized functions of a page, live in DevTools.',
  // The first with Map.prototype.getOrInsertComputed.
  minimum_chrome_version: '145',
  // In `spanning` mode, an Incognito tab's messages would not reach its panel.
  incognito: 'split',
  icons: { 16: 'icons/16.png', 32: 'icons/32.png', 48: 'icons/48.png', 128: 'icons/128.png' },
  // For "Instrument and reload" only. Chrome refuses it as an optional permission.
  permissions: ['debugger'],
  // It only detaches the debugger. The panel opens its ports to the content scripts directly.
  background: { service_worker: 'service-worker.ts', type: 'module' as const },
  devtools_page: 'devtools.html',
  content_scripts: [
    {
      // As an IIFE it runs before the page's scripts. The default loader is async and misses the first hello.
      js: ['content-script.iife.ts'],
      matches: ['http://*/*', 'https://*/*', 'file:///*'],
      run_at: 'document_start',
      all_frames: true,
      match_origin_as_fallback: true,
    },
  ],
};
