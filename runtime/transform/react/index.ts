import type { Node } from 'oxc-parser';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceModule } from '../source-module.js';
import { findTryBlockObstacle, getOwnNodes } from '../try-block.js';
import { shouldLeaveToCompiler } from './compiler.js';
import { findComponentFunction } from './components.js';
import { describeSite, makeNamesUnique } from './describe-site.js';
import { FRAMEWORK_PACKAGES, findReactCalls, type ReactCall } from './find-calls.js';
import { PREACT_HOOK_STATE } from './preact-definitions.js';
import { ProviderFormatter } from './provider.js';
import { formatRenderHooks } from './render-hooks.js';

const MENTIONS_API =
  /\buse(?:Memo|Callback)\b|[."']memo\b["'\]]*[(),;<\n]|\bmemo\b[^;()=]*(?:from\s*["']|\}\s*=)|[a-z]Memo\([A-Zf]|export\s*\*\s*from\s*["']react["']/;

/** Makes a cache of each call of `useMemo`, `useCallback` and `memo`, in React and in Preact. */
export const reactPass: Pass = {
  shouldParse: (code, file) =>
    !FRAMEWORK_PACKAGES.has(file.dependency) &&
    (MENTIONS_API.test(code) || file.findOriginalName !== undefined || PREACT_HOOK_STATE.test(code)) &&
    !shouldLeaveToCompiler(file),
  run,
};

function run(module: SourceModule): void {
  const calls = findReactCalls(module);
  const providers = new ProviderFormatter(module);
  if (calls.length === 0) {
    providers.registerReexports();
    return;
  }
  const sites = module.createUniqueName('__lensSites');
  const reportingFunctions = new Set<Node>();
  const specs = calls.map((reactCall, index) => {
    const { api, call, provider } = reactCall;
    const siteArguments = `typeof ${sites}=="object"&&${sites}[${index}],${providers.format(provider, call)}`;
    const spec = describeSite(reactCall, module);
    if (api === 'memo') {
      // Fast Refresh looks for a component in the first argument of each call.
      module.wrapExpression(call, ` ${module.getRuntimeFunction('watchMemo', call)}(`, `,${siteArguments})`);
      if (insertRenderHooks(reactCall, module, reportingFunctions)) spec.reportsRenders = true;
    } else {
      const enterHook = module.getRuntimeFunction('enterHook', call, '(s,m,...a)=>a');
      const span = { start: call.arguments[0].start, end: (call.arguments.at(-1) as Node).end };
      module.wrapExpression(call, `${module.getRuntimeFunction('exitHook', call)}(`, ')');
      module.wrapOutermost(span, `...${enterHook}(${siteArguments},`, ')');
    }
    return spec;
  });
  makeNamesUnique(specs);
  module.declareVariables([[sites, module.formatSiteCall('createReactSites', specs)]]);
}

/** Makes the component's function report when it starts and ends. Returns false if that is not possible. */
function insertRenderHooks(
  { call }: ReactCall,
  module: SourceModule,
  reportingFunctions: Set<Node>,
): boolean {
  const scopes = analyzeScopes(module.program);
  const fn = findComponentFunction(call.arguments[0], scopes);
  if (!fn?.body || fn.async || fn.generator) return false;
  if (reportingFunctions.has(fn)) return true;
  const nodes = getOwnNodes(fn.body);
  if (nodes.length === 1 && fn.body.type === 'BlockStatement') return false;
  if (findTryBlockObstacle(fn.body, nodes, scopes)) return false;
  const render = module.createUniqueName('__lensRender');
  const enterRender = module.getRuntimeFunction('enterRender', fn.body, '()=>{}');
  module.wrapBody(fn.body, ...formatRenderHooks(enterRender, module.runtime, render));
  reportingFunctions.add(fn);
  return true;
}
