import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('..', import.meta.url));
export const EXTENSION_DIRECTORY: string = join(ROOT, 'dist', 'extension');
