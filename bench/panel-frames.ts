// The panel in real DevTools with 100,000 entries and a million events, and with a tenth of both.
// `tsx bench/panel-frames.ts seek key` runs the scenarios with one of those words in their name.

import { Lens } from '../extension/e2e/harness/lens.js';
import { BusyPanel, FLOOD_MS, FRAMES } from './busy-panel.js';
import { getSubject, SCENARIOS, type Scenario, SLICED_WORK, type Subject } from './panel-scenarios.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

const ENTRIES = 100_000;
const ROUNDS = 3;

type Panels = [full: BusyPanel, tenth: BusyPanel];

const filters = process.argv.slice(2);
const isRequested = (name: string): boolean =>
  filters.length === 0 || filters.some((filter) => name.includes(filter));

function describeLongTasks(tasks: number[]): string {
  return tasks.length === 0 ? 'none' : `${tasks.length}, longest ${formatInteger(Math.max(...tasks))} ms`;
}

/** The panels take turns in each round. The first round warms up, though its long tasks count. */
async function comparePanels(
  title: string,
  panels: Panels,
  scenarios: Scenario[],
  measureScenario: (panel: BusyPanel, scenario: Scenario) => Promise<number>,
): Promise<void> {
  if (scenarios.length === 0) return;
  const columns = ['Scenario', 'Full size', 'At a tenth', 'Ratio', 'Tasks over 50 ms'];
  const printRow = startTable(`${title} (median of ${ROUNDS} rounds)`, columns);
  for (const scenario of scenarios) {
    const times: number[][] = panels.map(() => []);
    const longTasks: number[] = [];
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [index, panel] of panels.entries()) {
        await panel.prepareScenario(scenario);
        times[index].push(await measureScenario(panel, scenario));
      }
      longTasks.push(...(await panels[0].longTasks()));
    }
    const [full, tenth] = times.map((rounds) => computeMedian(rounds.slice(1)));
    printRow(
      scenario.name,
      full.toFixed(1),
      tenth.toFixed(1),
      formatRatio(full / tenth),
      describeLongTasks(longTasks),
    );
  }
}

async function reportFlood([panel]: Panels): Promise<void> {
  const printRow = startTable(`A page that emits as fast as it can for ${FLOOD_MS / 1000} s`, [
    'Panel',
    'Events replayed a second',
    'Frames a second with new counts',
    'Tasks over 50 ms',
  ]);
  for (const isHidden of [false, true]) {
    const { events, frames, longTasks } = await panel.measureFlood(isHidden);
    printRow(
      isHidden ? 'Hidden' : 'Visible',
      formatInteger(events),
      frames.toFixed(1),
      describeLongTasks(longTasks),
    );
  }
}

async function measureSubject(subject: Subject): Promise<void> {
  const [scenarios, sliced] = [SCENARIOS, SLICED_WORK].map((all) =>
    all.filter((scenario) => getSubject(scenario) === subject && isRequested(scenario.name)),
  );
  const floods = subject === 'cache' && isRequested('flood');
  if (scenarios.length + sliced.length === 0 && !floods) return;
  const lenses: Lens[] = [];
  // Each has a browser of its own, so that none pays for another's heap.
  const openPanel = async (entries: number): Promise<BusyPanel> => {
    const lens = await Lens.launch();
    lenses.push(lens);
    return BusyPanel.open(lens, subject, entries);
  };
  try {
    const panels: Panels = [await openPanel(ENTRIES), await openPanel(ENTRIES / 10)];
    const title = `A ${subject}: ms of the panel's main thread for a frame, over ${FRAMES} frames`;
    await comparePanels(title, panels, scenarios, (panel, scenario) => panel.measureFrameMs(scenario));
    const slicedTitle = 'Work that is spread over frames: ms until the last row is rendered';
    await comparePanels(slicedTitle, panels, sliced, (panel, scenario) =>
      panel.measureCompletionMs(scenario),
    );
    if (floods) await reportFlood(panels);
  } finally {
    for (const lens of lenses) await lens.close();
  }
}

await measureSubject('cache');
await measureSubject('function');
