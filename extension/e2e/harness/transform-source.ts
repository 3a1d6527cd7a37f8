import { parseSync } from 'oxc-parser';
import { PASSES, transform } from '../../../runtime/transform/index.js';

const bindRuntime = (name: string): string =>
  `import 'lru-lens/devtools'; import * as ${name} from './runtime/devtools/instrument.js';`;

/** Returns a page's source as the plugin would instrument it, as the file `path`. */
export function transformSource(source: string, path: string): string {
  const { output } = transform(source, { path }, { parser: parseSync, passes: PASSES, bindRuntime });
  if (output === undefined) throw new Error(`The transform found no cache in ${path}`);
  return output.code;
}
