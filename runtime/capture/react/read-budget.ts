import { isObject } from '../../cache/is-object.js';
import type { Probe } from '../../cache/probe.js';
import type { Preview } from '../../protocol/events.js';
import { toPreview } from '../raw-values.js';
import { WorkBudget } from '../work-budget.js';

/** The number of objects that one site may read each second, with and without a connected panel. */
const MAX_READS_PER_SECOND = 400;
const MAX_IDLE_READS_PER_SECOND = 12;
/** While no panel is connected, a site explains and times this many misses in each interval, and only counts the rest. */
const MAX_IDLE_SAMPLES = 4;
const SAMPLE_INTERVAL_MS = 50;
/** A component library has hundreds of sites that miss on one keystroke, so each of them gets less. */
const DEPENDENCY_SAMPLE_INTERVAL_MS = 500;
/** The number of results that a dependency's site may preview each second, with and without a connected panel. */
const MAX_DEPENDENCY_PREVIEWS = 10;
const MAX_IDLE_DEPENDENCY_PREVIEWS = 1;

/**
 * Limits how many of the application's objects one site reads. Testing a new object for a Proxy takes longer than
 * rendering a small component, and one keystroke may render thousands.
 */
export class ReadBudget {
  readonly #cache: { probe: Probe | undefined };
  readonly #connected = new WorkBudget(MAX_READS_PER_SECOND);
  readonly #idle = new WorkBudget(MAX_IDLE_READS_PER_SECOND);
  readonly #idleSamples: WorkBudget;
  /** Undefined for the application's own site. */
  readonly #previews: Record<'connected' | 'idle', WorkBudget> | undefined;

  constructor(cache: { probe: Probe | undefined }, isDependency: boolean) {
    this.#cache = cache;
    const intervalMs = isDependency ? DEPENDENCY_SAMPLE_INTERVAL_MS : SAMPLE_INTERVAL_MS;
    this.#idleSamples = new WorkBudget(MAX_IDLE_SAMPLES, { intervalMs });
    if (isDependency)
      this.#previews = {
        connected: new WorkBudget(MAX_DEPENDENCY_PREVIEWS),
        idle: new WorkBudget(MAX_IDLE_DEPENDENCY_PREVIEWS),
      };
  }

  /** Whether no panel or recording reads the events now. */
  get isIdle(): boolean {
    const { probe } = this.#cache;
    return probe === undefined || probe.isIdle?.() === true;
  }

  /** Returns whether the next miss is explained and timed. */
  takeSample(): boolean {
    if (!this.isIdle) return true;
    if (!this.#idleSamples.isAvailable()) return false;
    this.#idleSamples.spend(1);
    return true;
  }

  isAvailable(): boolean {
    return this.#cache.probe !== undefined && this.#getBudget().isAvailable();
  }

  spend(objectCount: number): void {
    this.#getBudget().spend(objectCount);
  }

  /** Past the budget, the preview of an object shows only that it is one. */
  getPreview(value: unknown, isSampled = true): Preview {
    if (!isObject(value)) return toPreview(value);
    if (!isSampled || !this.isAvailable()) return formatUnread(value);
    const previews = this.#previews?.[this.isIdle ? 'idle' : 'connected'];
    if (previews?.isAvailable() === false) return formatUnread(value);
    previews?.spend(1);
    this.spend(1);
    return toPreview(value);
  }

  #getBudget(): WorkBudget {
    return this.isIdle ? this.#idle : this.#connected;
  }
}

/** Returns a label for `object` without reading it. */
export function formatUnread(object: object): string {
  return typeof object === 'function' ? 'ƒ' : '{…}';
}
