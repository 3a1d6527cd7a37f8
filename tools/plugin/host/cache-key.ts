import { hash } from 'node:crypto';
import type { Settings } from '../options.js';
import { getBuildId } from './own-files.js';

/** Changes with the transform and its settings, to invalidate a bundler's persistent cache. */
export function computeCacheKey(settings: Settings): string {
  return hash('sha256', JSON.stringify([settings, getBuildId()])).slice(0, 12);
}
