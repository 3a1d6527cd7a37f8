import { runTool } from './run-tool.js';

/**
 * Runs build.ts for a process that also serves the demo. Vite's `build` sets `NODE_ENV` to production for its whole
 * process, after which a development server there would serve the demo and the shop as production code.
 */
export function buildInSubprocess(): void {
  console.error('Building the package and the extension…');
  runTool('tsx/dist/cli.mjs', ['scripts/build.ts']);
}
