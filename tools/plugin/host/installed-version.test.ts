import { mkdirSync, mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { getInstalledVersion } from './installed-version.js';

test('it returns the version that the importer resolves, and none for an alias or an absent package', () => {
  using project = mkdtempDisposableSync(join(tmpdir(), 'installed-version-'));
  const install = (directory, manifest) => {
    mkdirSync(join(project.path, directory), { recursive: true });
    writeFileSync(join(project.path, directory, 'package.json'), JSON.stringify(manifest));
    writeFileSync(join(project.path, directory, 'main.js'), '');
  };
  install('node_modules/memoize', { name: 'memoize', version: '13.0.0', exports: './main.js' });
  install('node_modules/nested/node_modules/memoize', { name: 'memoize', version: '10.2.0' });
  install('node_modules/lodash', { name: 'lodash-es', version: '4.0.0' });
  const application = join(project.path, 'src/app.js');
  expect(getInstalledVersion('memoize', application)).toBe('13.0.0');
  expect(getInstalledVersion('memoize', join(project.path, 'node_modules/nested/index.js'))).toBe('10.2.0');
  expect(getInstalledVersion('lodash', application)).toBeUndefined();
  expect(getInstalledVersion('optimism', application)).toBeUndefined();
});
