// Serves the demo and the panel from source, with hot reload.

import { createSourceConfig } from './panel-from-source.js';
import { DEFAULT_PORT, serveDemo } from './serve-demo.js';

const demo = await serveDemo(DEFAULT_PORT, await createSourceConfig());
console.log(`The demo and the panel are at ${demo.url}, with hot reload (Ctrl+C stops it)`);
