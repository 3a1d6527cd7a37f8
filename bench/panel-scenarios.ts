import { WATCHED_PAGE } from './watched-page.js';

/** Each makes `cache`, and `runIteration()`, which hits twice, all over the list, and then evicts. */
const SUBJECTS = {
  cache: `
    import { LruCache } from 'lru-lens';
    const cache = new LruCache({ name: 'users', maxSize: ENTRIES });
    const access = (id) => cache.get('user:' + id) ?? cache.set('user:' + id, id * 7);
    const runIteration = () => [access(++newest), access(pickOlderId()), access(pickOlderId())];
    const info = () => cache.info();
  `,
  function: `
    import { memoize } from 'lru-lens';
    const rank = memoize((id) => (id < 10 ? id : (rank(pickOlderId(1)) + rank(pickOlderId(1))) % 99991), { name: 'rank', maxSize: ENTRIES });
    const runIteration = () => rank(++newest);
    const info = () => rank.cacheInfo();
  `,
};

export type Subject = keyof typeof SUBJECTS;

export function createBusyPage(subject: Subject, entries: number): string {
  return `${WATCHED_PAGE}
    const ENTRIES = ${entries};
    let newest = 0, seed = 1;
    const pickOlderId = (minAge = 0) => {
      seed = (seed * 48271) % 2147483647;
      return newest - minAge - (seed % Math.min(newest - minAge, ENTRIES / 2));
    };
    ${SUBJECTS[subject]}
    window.work = (iterations) => { while (iterations-- > 0) runIteration(); };
    window.fill = async (events) => {
      do work(1000); while ((await waitForReplay()) < events);
      return info().size;
    };
    window.keepBusy = async (iterations, milliseconds) => {
      const timer = setInterval(work, 16, iterations);
      await new Promise((done) => setTimeout(done, milliseconds));
      clearInterval(timer);
    };
    window.getHits = () => info().hits;
  `;
}

/** Memoized functions of which each `runIteration()` calls three, with a hit for every other call. */
export function createManyCachesPage(count: number): string {
  return `${WATCHED_PAGE}
    import { memoize } from 'lru-lens';
    const all = Array.from({ length: ${count} }, (_, n) => memoize((id) => id * n, { name: 'select' + n, maxSize: 8 }));
    let seed = 1;
    const next = (below) => (seed = (seed * 48271) % 2147483647) % below;
    window.work = (iterations) => { for (let calls = iterations * 3; calls > 0; calls--) all[next(all.length)](next(16)); };
    window.fill = async (events) => { do work(1000); while ((await waitForReplay()) < events); };
  `;
}

/** Runs in the panel. It drives the controls as input would, once a frame, and notes the long tasks. */
export const DRIVER = `
  window.longTasks = [];
  new PerformanceObserver((list) => {
    for (const task of list.getEntries()) longTasks.push(task.duration);
  }).observe({ type: 'longtask' });
  window.getScroller = () => document.querySelector('[role$=grid] [role=rowgroup]');
  window.getSlider = () => document.querySelector('[aria-label="Position in history"]');
  window.type = (input, value) => {
    input.value = value;
    input.dispatchEvent(new Event('input', { bubbles: true }));
  };
  window.filter = (text) => type(document.querySelector('[aria-label=Filter]'), text);
  window.press = (name) => document.querySelector('[aria-label="' + name + '"]')?.click();
  window.sortBy = (title) =>
    [...document.querySelectorAll('[role=columnheader] button')].find((button) => button.textContent === title).click();
  window.getScatteredRatio = (frame) => (frame * 0.618034) % 1;
  window.nextFrame = () => new Promise(requestAnimationFrame);
  window.watchNextRevision = () => {
    window.nextRevision = new Promise((resolve) => {
      const observer = new MutationObserver(() => (observer.disconnect(), setTimeout(resolve)));
      observer.observe(getSlider(), { attributes: true });
    });
  };
  window.waitUntilIdle = async () => {
    const start = performance.now();
    const isBusy = () =>
      document.querySelector('[aria-busy=true]') || document.querySelector('.lru-calls-summary')?.textContent.startsWith('Reading');
    do await nextFrame(); while (isBusy());
    return performance.now() - start;
  };
  window.eachFrame = async (frames, act) => {
    for (let frame = 0; frame < frames; frame++) {
      await nextFrame();
      act(frame);
    }
    await nextFrame();
  };
  window.countFrames = () => {
    const summary = document.querySelector('[aria-label=Summary]');
    let frames = 0, lastText = summary.textContent, request;
    const checkSummary = () => {
      if (summary.textContent !== lastText) frames++;
      lastText = summary.textContent;
      request = requestAnimationFrame(checkSummary);
    };
    checkSummary();
    window.stopCounting = () => (cancelAnimationFrame(request), frames);
  };
  window.reset = async () => {
    press('Back to live');
    filter('');
    await waitUntilIdle();
  };
`;

export interface Scenario {
  name: string;
  tab: 'Overview' | 'Entries' | 'Events' | 'Calls';
  /** Code for the panel, before the clock starts. */
  prepare?: string;
  /** Code for the panel in each frame, which may use `frame`. */
  act: string;
  /** The page sends about 300 events for each frame. */
  live?: boolean;
}

const TO_MIDDLE = 'getScroller().scrollTop = getScroller().scrollHeight / 2';
const WHEEL = 'getScroller().scrollTop += 60';
const DRAG_SCROLLBAR = 'getScroller().scrollTop = getScatteredRatio(frame) * getScroller().scrollHeight';
const TYPING = "filter(':' + (frame + 11))";
const SEEK =
  'type(getSlider(), +getSlider().min + Math.floor(getScatteredRatio(frame + 1) * (getSlider().max - getSlider().min)))';
const SEEK_BACK = 'type(getSlider(), Math.floor(getSlider().max * 0.9))';

function createTimeTravelScenarios(tab: Scenario['tab']): Scenario[] {
  const scenarios = [
    { name: 'seek anywhere', act: SEEK },
    { name: 'step forwards', prepare: SEEK_BACK, act: "press('Next event')" },
    { name: 'step backwards', prepare: SEEK_BACK, act: "press('Previous event')" },
    { name: 'live', act: '', live: true },
  ];
  return scenarios.map((scenario) => ({ ...scenario, name: `${tab}: ${scenario.name}`, tab }));
}

export const SCENARIOS: Scenario[] = [
  ...createTimeTravelScenarios('Entries'),
  { name: 'Entries: live, mid-list', tab: 'Entries', prepare: TO_MIDDLE, act: '', live: true },
  { name: 'Entries: live, filtered', tab: 'Entries', prepare: "filter('7')", act: '', live: true },
  { name: 'Entries: wheel', tab: 'Entries', prepare: TO_MIDDLE, act: WHEEL },
  { name: 'Entries: drag the scrollbar', tab: 'Entries', act: DRAG_SCROLLBAR },
  { name: 'Entries: a new filter', tab: 'Entries', act: TYPING },
  ...createTimeTravelScenarios('Events'),
  { name: 'Events: wheel', tab: 'Events', prepare: TO_MIDDLE, act: WHEEL },
  { name: 'Events: drag the scrollbar', tab: 'Events', act: DRAG_SCROLLBAR },
  { name: 'Events: a new filter', tab: 'Events', act: TYPING },
  ...createTimeTravelScenarios('Calls'),
];

export const OVERVIEW_SCENARIOS: Scenario[] = [
  { name: 'Overview: seek anywhere', tab: 'Overview', act: SEEK },
  { name: 'Overview: live', tab: 'Overview', act: '', live: true },
  { name: 'Overview: wheel', tab: 'Overview', act: WHEEL },
  { name: 'Overview: a new sort', tab: 'Overview', act: "sortBy(frame % 2 ? 'Cache' : 'Calls')" },
  { name: 'Overview: a new filter', tab: 'Overview', act: "filter('select' + (frame % 9 || ''))" },
];

/** Work that is spread over frames, and so has a time to finish as well. */
export const SLICED_WORK: Scenario[] = [
  { name: 'Filter the entries', tab: 'Entries', act: "filter('777')" },
  { name: 'Sort the entries by hits', tab: 'Entries', act: "sortBy('Hits')" },
  { name: 'Sort the entries by key', tab: 'Entries', act: "sortBy('Key')" },
  { name: 'Filter the events', tab: 'Events', act: "filter('777')" },
];

export function getSubject({ tab }: Scenario): Subject {
  return tab === 'Calls' ? 'function' : 'cache';
}
