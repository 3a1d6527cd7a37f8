// Regenerates docs/images from real DevTools. `npm run screenshots -- readme` runs only shots/readme.ts.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Lens } from '../../extension/e2e/harness/lens.js';
import { ROOT } from '../paths.js';
import { serveDemo } from '../serve-demo.js';
import type { ScreenshotContext } from './shot.js';

const known = readdirSync(new URL('shots', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
const requested = process.argv.slice(2);
const unknown = requested.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no shot named "${unknown}". The shots are: ${known.join(', ')}`);

function getImagePath(name: string): string {
  console.log(`docs/images/${name}.png`);
  return join(ROOT, 'docs/images', `${name}.png`);
}

const demo = await serveDemo(0);
const lens = await Lens.launch({ scale: 2 });
try {
  for (const name of requested.length > 0 ? requested : known) {
    const { takeScreenshots }: { takeScreenshots(context: ScreenshotContext): Promise<void> } = await import(
      `./shots/${name}.js`
    );
    await takeScreenshots({ lens, demoUrl: demo.url, getImagePath }).catch((error: Error) => {
      console.error(`The shot "${name}" failed: ${error.message}`);
      process.exitCode = 1;
    });
    await lens.reset();
  }
} finally {
  await lens.close();
  await demo.close();
}
