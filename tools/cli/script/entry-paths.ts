import { fileURLToPath } from 'node:url';

/** The file that `--require` loads into the script's process and into each of its descendants. */
export const PRELOAD_PATH: string = fileURLToPath(new URL('./preload.cjs', import.meta.url));
export const WATCH_MAIN_PATH: string = fileURLToPath(new URL('./watch-main.js', import.meta.url));
