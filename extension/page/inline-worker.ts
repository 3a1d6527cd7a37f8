import { SIZING_SCRIPT } from 'lru-lens:sizing-worker';

let url: string | undefined;

/** Starts the worker from a blob URL, since no URL of a file in this package survives every bundler. */
export function startSizingWorker(): Worker {
  url ??= URL.createObjectURL(new Blob([SIZING_SCRIPT], { type: 'text/javascript' }));
  return new Worker(url, { name: 'LRU Lens sizing' });
}
