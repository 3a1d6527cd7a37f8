import type { CDPSession } from '@playwright/test';
import type { DevToolsWindow } from '../extension/e2e/harness/devtools-window.js';
import type { Lens } from '../extension/e2e/harness/lens.js';
import {
  createBusyPage,
  createManyCachesPage,
  DRIVER,
  type Scenario,
  type Subject,
} from './panel-scenarios.js';
import { formatInteger } from './report.js';

export const FRAMES = 40;
export const FLOOD_MS = 5000;
const MANY_CACHES_EVENT_COUNT = 200_000;
const ITERATIONS_PER_TICK = 60;
const FLOOD_ITERATIONS_PER_TICK = 10_000;

/** The panel in real DevTools, on a page with a full cache and ten events for each entry. */
export class BusyPanel {
  private constructor(
    readonly view: DevToolsWindow,
    readonly session: CDPSession,
  ) {}

  static async open(lens: Lens, subject: Subject, entries: number): Promise<BusyPanel> {
    const view = await lens.open(createBusyPage(subject, entries));
    const size = await view.page.evaluate(`fill(${entries * 10})`);
    if (size !== entries) throw new Error(`The cache holds ${size} entries, not ${entries}`);
    const panel = await BusyPanel.#installDriver(lens, view);
    await panel.#expectCaughtUp();
    return panel;
  }

  /** On a page with this many small caches. */
  static async openMany(lens: Lens, caches: number): Promise<BusyPanel> {
    const view = await lens.open(createManyCachesPage(caches));
    await view.page.evaluate(`fill(${MANY_CACHES_EVENT_COUNT})`);
    return BusyPanel.#installDriver(lens, view);
  }

  static async #installDriver(lens: Lens, view: DevToolsWindow): Promise<BusyPanel> {
    await view.panel.evaluate(DRIVER);
    const session = await lens.context.newCDPSession(view.panel);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    return new BusyPanel(view, session);
  }

  async prepareScenario({ tab, prepare = '' }: Pick<Scenario, 'tab' | 'prepare'>): Promise<void> {
    const { panel } = this.view;
    // Passing through another tab drops the scroll position and the sort.
    const showTab = (name: string): Promise<void> => panel.getByRole('tab', { name }).dispatchEvent('click');
    await showTab(tab === 'Entries' ? 'Events' : 'Entries');
    await panel.evaluate('reset()');
    await showTab(tab);
    await panel.evaluate(
      `waitUntilIdle().then(() => { ${prepare} }).then(waitUntilIdle).then(() => { longTasks = [] })`,
    );
  }

  /** Processor time of the panel's main thread for a frame: script, style, layout, paint and garbage collection. */
  async measureFrameMs(scenario: Scenario): Promise<number> {
    const { page, panel } = this.view;
    const before = await this.#readBusyMs();
    if (scenario.live) {
      // One batch and then the frame that shows it, so that a slow frame cannot hide its cost by taking in several.
      for (let frame = 0; frame < FRAMES; frame++) {
        await panel.evaluate('watchNextRevision()');
        await page.evaluate(`work(${ITERATIONS_PER_TICK}), waitForReplay()`);
        await panel.evaluate('nextRevision');
      }
    } else await panel.evaluate(`eachFrame(${FRAMES}, (frame) => { ${scenario.act} })`);
    return ((await this.#readBusyMs()) - before) / FRAMES;
  }

  /** Returns the wall-clock time until the last row is rendered. */
  measureCompletionMs(scenario: Scenario): Promise<number> {
    return this.view.panel.evaluate(`${scenario.act}, waitUntilIdle()`);
  }

  /** The durations of the tasks over 50 ms since `prepareScenario`. */
  longTasks(): Promise<number[]> {
    return this.view.panel.evaluate('longTasks');
  }

  /** The page emits as fast as it can. Returns the events replayed, and the frames that showed new counts, a second. */
  async measureFlood(hidden: boolean): Promise<{ events: number; frames: number; longTasks: number[] }> {
    const { page, panel } = this.view;
    await this.prepareScenario({ tab: 'Entries' });
    const before = await this.#countLoggedEvents();
    if (hidden) await this.view.showTab('Console');
    await panel.evaluate('countFrames()');
    const start = performance.now();
    await page.evaluate(`keepBusy(${FLOOD_ITERATIONS_PER_TICK}, ${FLOOD_MS})`);
    const frames = await panel.evaluate<number>('stopCounting()');
    const seconds = (performance.now() - start) / 1000;
    // The time that the panel takes to catch up counts too.
    await page.evaluate('waitForReplay()');
    const totalSeconds = (performance.now() - start) / 1000;
    const longTasks = await this.longTasks();
    await this.view.showPanel();
    await this.#expectCaughtUp();
    const events = (await this.#countLoggedEvents()) - before;
    return { events: events / totalSeconds, frames: frames / seconds, longTasks };
  }

  async #expectCaughtUp(): Promise<void> {
    const { page, panel } = this.view;
    const hits = `Hits ${formatInteger(await page.evaluate('getHits()'))}`;
    await panel.getByRole('tab', { name: 'Entries' }).dispatchEvent('click');
    await panel.getByRole('region', { name: 'Summary' }).getByText(hits).waitFor({ timeout: 120_000 });
  }

  /** Without those that the page dropped. */
  #countLoggedEvents(): Promise<number> {
    return this.view.panel.evaluate('Number(getSlider().max)');
  }

  async #readBusyMs(): Promise<number> {
    const { metrics } = await this.session.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? Number.NaN);
  }
}
