/** The keys in `Host.storage` of the timelines that outlive a reload. The page reads one before the panel has loaded. */
export const RUNNING_RECORDING_KEY = 'lru-lens:running-recording';
export const LAST_RECORDING_KEY = 'lru-lens:last-recording';
export const BASELINE_KEY = 'lru-lens:baseline';
