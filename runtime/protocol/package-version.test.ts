import { expect, test } from 'vitest';
import packageJson from '../../package.json' with { type: 'json' };
import { PACKAGE_VERSION } from './package-version.js';

test('PACKAGE_VERSION is the version in package.json', () => {
  expect(PACKAGE_VERSION).toBe(packageJson.version);
});
