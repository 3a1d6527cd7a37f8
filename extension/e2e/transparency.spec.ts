// Each engine detects a Proxy differently, so the scenarios of the unit tests also run in the browsers.

import { launch } from 'puppeteer-core';
import { bundleScenarios, EXPECTED_RESULTS } from '../../runtime/devtools/fixtures/bundle-scenarios.js';
import { FIREFOX_ENV_VARIABLE, findFirefox } from './harness/find-firefox.js';
import { expect, test } from './harness/test.js';

async function checkScenarios(page) {
  await page.evaluate(`${await bundleScenarios()} undefined`);
  for (const [name, expected] of Object.entries(EXPECTED_RESULTS)) {
    expect.soft(await page.evaluate(`scenarios.${name}()`), name).toEqual(expected);
  }
}

test('watching runs no trap, effect or regular expression in Chromium', async ({ plain }) => {
  await checkScenarios(await plain.context.newPage());
});

test('watching runs no trap, effect or regular expression in Firefox', async () => {
  const executablePath = findFirefox();
  test.skip(!executablePath, `No Firefox was found. Install it, or set ${FIREFOX_ENV_VARIABLE} to its path.`);
  const browser = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'network.dns.disabled': true },
  });
  try {
    await checkScenarios(await browser.newPage());
  } finally {
    await browser.close();
  }
});
