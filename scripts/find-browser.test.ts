import { expect, test } from 'vitest';
import { ensureBrowser, findBrowser } from './find-browser.js';

/** Creates a mock machine with `files`, on which only the installers named in `working` succeed. */
function createMockMachine({ files = [], env = {}, isRoot = false, working = [] }) {
  const present = new Set(files);
  const ran = [];
  return {
    ran,
    env: { PATH: '/usr/bin', ...env },
    isRoot,
    downloadPath: '/downloads/chrome',
    exists: (path) => present.has(path),
    run(command, args) {
      const installer = command === 'apt-get' ? 'apt' : 'playwright';
      if (args.includes('install')) ran.push(installer);
      if (args.includes('install') && working.includes(installer)) {
        present.add(installer === 'apt' ? '/usr/bin/chromium' : '/downloads/chrome');
      }
      return args.includes('update') || working.includes(installer);
    },
  };
}

test('LRU_LENS_BROWSER takes precedence over PATH, and PATH over an earlier download', () => {
  const files = ['/opt/mine', '/usr/bin/chromium', '/downloads/chrome'];
  expect(ensureBrowser(createMockMachine({ files, env: { LRU_LENS_BROWSER: '/opt/mine' } }))).toBe(
    '/opt/mine',
  );
  expect(ensureBrowser(createMockMachine({ files }))).toBe('/usr/bin/chromium');
  expect(ensureBrowser(createMockMachine({ files: ['/downloads/chrome'] }))).toBe('/downloads/chrome');
});

test('an LRU_LENS_BROWSER that names no file is an error, not a silent fallback', () => {
  const mistyped = createMockMachine({
    files: ['/usr/bin/chromium'],
    env: { LRU_LENS_BROWSER: '/opt/typo' },
  });
  expect(() => findBrowser(mistyped)).toThrow(/LRU_LENS_BROWSER.*"\/opt\/typo"/);
});

test('Google Chrome is not selected, since it would not load the extension', () => {
  expect(findBrowser(createMockMachine({ files: ['/usr/bin/google-chrome'] }))).toBeUndefined();
});

test.each([
  ['root on Debian gets the package', true, ['apt', 'playwright'], ['apt'], '/usr/bin/chromium'],
  [
    'a failed package leads to the download',
    true,
    ['playwright'],
    ['apt', 'playwright'],
    '/downloads/chrome',
  ],
  ['other users get the download', false, ['apt', 'playwright'], ['playwright'], '/downloads/chrome'],
])('%s', (_name, isRoot, working, ran, path) => {
  const debian = createMockMachine({ files: ['/etc/debian_version'], isRoot, working });
  expect(ensureBrowser(debian)).toBe(path);
  expect(debian.ran).toEqual(ran);
});

test('when nothing can be installed, the error says what to do', () => {
  expect(() => ensureBrowser(createMockMachine({}))).toThrow(/set LRU_LENS_BROWSER/);
});

test('on Windows, chromium.exe is found on PATH, also in a quoted directory', () => {
  const path = 'C:\\Program Files\\Chromium\\chromium.exe';
  const windows = createMockMachine({
    files: [path],
    env: { PATH: 'C:\\Windows;"C:\\Program Files\\Chromium"' },
  });
  expect(findBrowser({ ...windows, isWindows: true })).toBe(path);
});
