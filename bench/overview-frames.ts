// The Overview with as many caches as a page lists, beside itself with only enough to fill the view.

import type { Lens } from '../extension/e2e/harness/lens.js';
import { BusyPanel, FRAMES } from './busy-panel.js';
import { OVERVIEW_SCENARIOS } from './panel-scenarios.js';
import { computeMedian, formatRatio, startTable } from './report.js';

const [FEW, MANY] = [50, 2000];
const ROUNDS = 3;

export async function measureOverviewFrames(lens: Lens): Promise<void> {
  const panels = [await BusyPanel.openMany(lens, FEW), await BusyPanel.openMany(lens, MANY)];
  const printRow = startTable(`Overview: ms of the panel's main thread for a frame, over ${FRAMES} frames`, [
    'Scenario',
    `${FEW} caches`,
    `${MANY} caches`,
    'Ratio',
  ]);
  for (const scenario of OVERVIEW_SCENARIOS) {
    const times: number[][] = [[], []];
    // The first round warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [index, panel] of panels.entries()) {
        await panel.prepareScenario(scenario);
        times[index].push(await panel.measureFrameMs(scenario));
      }
    }
    const [few, many] = times.map((rounds) => computeMedian(rounds.slice(1)));
    printRow(scenario.name, few.toFixed(1), many.toFixed(1), formatRatio(many / few));
  }
}
