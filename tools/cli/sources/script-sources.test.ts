import { resolve } from 'node:path';
import MagicString from 'magic-string';
import { expect, test } from 'vitest';
import { toDataUrl } from '../../../runtime/transform/bundles/index.js';
import { ScriptSources } from './script-sources.js';

const FIB = 'var m={};function f(n){return n in m?m[n]:m[n]=n<2?n:f(n-1)+f(n-2)}';

/** Returns `code` with an inline source map that attributes it to `source`. */
function addSourceMap(code, source) {
  const map = new MagicString(code).generateMap({ source, hires: true });
  return `${code}\n//# sourceMappingURL=${toDataUrl(map.toString())}`;
}

/** Returns the file that the panel shows for the cache in a server chunk. */
async function findCacheFile(source) {
  const sources = new ScriptSources(new Set(), { files: [], skipped: [] }, false);
  const path = resolve('output/server/chunk.js');
  const transformed = await sources.transform({ path, source, conditions: ['require'] });
  return /\bfile\\?"?: ?\\?"([^"\\]+)/.exec(transformed.source)[1];
}

test.each([
  ['webpack chunk', `exports.id=4,exports.ids=[4],exports.modules={7:(a,b)=>{${FIB}}};`],
  ['webpack entry', `(()=>{var a={};a.id=4,a.ids=[4,5],a.modules={7:a=>{${FIB}}}})();`],
  ['Turbopack chunk', `module.exports=[7,a=>{${FIB}}];`],
  ['Turbopack chunk in strict mode', `(()=>{"use strict";module.exports=[7,(a,b,c)=>{${FIB}}]})();`],
  ['Turbopack chunk with a strict group', `module.exports=[(()=>{"use strict";return[7,a=>{${FIB}}]})()];`],
])('a cache in a minified %s has its original location', async (_, code) => {
  expect(await findCacheFile(addSourceMap(code, '../../app/route.js'))).toBe('app/route.js');
});

test('the absolute source path of an eval module is shown relative to the working directory', async () => {
  const moduleCode = `${addSourceMap(FIB, resolve('app/route.js'))}\n//# sourceURL=webpack-internal:///(rsc)/./app/route.js`;
  const chunk = `exports.modules = { a: (module, exports, __webpack_require__) => { eval(${JSON.stringify(moduleCode)}); } };`;
  expect(await findCacheFile(chunk)).toBe('app/route.js');
});
