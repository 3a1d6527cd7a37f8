import { spawnSync } from 'node:child_process';
import { expect, test } from '@playwright/test';
import { DIFFERENTIAL_PROGRAMS } from './harness/differential-programs.js';
import { INSTALL_TIMEOUT_MS, InstalledPackage } from './harness/installed-package.js';

const COMMAND = 'node_modules/lru-lens/dist/lib/tools/cli/main.js';

let project: InstalledPackage;

test.beforeAll(() => {
  test.setTimeout(INSTALL_TIMEOUT_MS);
  project = new InstalledPackage('tarball', { packages: ['lodash'] });
  project.write(DIFFERENTIAL_PROGRAMS);
});
test.afterAll(() => project?.remove());

function runNode(...args) {
  const { FORCE_COLOR: _, ...env } = process.env;
  return spawnSync(process.execPath, args, { cwd: project.directory, env, encoding: 'utf8' });
}

/** Returns Node's report of an uncaught error, with only the locations of the stack frames in `fileName`. */
function getErrorReport(stderr, fileName) {
  return stderr
    .slice(0, Math.max(0, stderr.indexOf('\nNode.js v')))
    .replaceAll('file://', '')
    .split('\n')
    .filter((line) => line !== '' && (!line.startsWith('    at ') || line.includes(fileName)))
    .map((line) => line.replace(/^ {4}at .*?(:\d+:\d+)\)?$/, 'at $1'));
}

for (const fileName of Object.keys(DIFFERENTIAL_PROGRAMS)) {
  test(`${fileName} behaves the same under node and lru-lens run`, () => {
    const [plain, instrumented] = [runNode(fileName), runNode(COMMAND, 'run', fileName)];
    const getBehavior = ({ stdout, stderr, status }) => ({
      stdout,
      status,
      error: getErrorReport(stderr, fileName),
    });
    expect(getBehavior(instrumented)).toEqual(getBehavior(plain));
    // Only the programs that are named for an error end with one.
    expect(getBehavior(plain).error.length > 0).toBe(/^un(caught|handled)-/.test(fileName));
    // The command's summary has a row with the cache's name and counts.
    expect(instrumented.stderr).toMatch(/^ *cached\b.* \d+ +\d+/m);
  });
}
