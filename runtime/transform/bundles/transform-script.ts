import type { SkippedCode } from '../../protocol/index.js';
import { TOOL_PACKAGES } from '../packages.js';
import { PASSES } from '../passes.js';
import type { Pass, SourceFile } from '../source-module.js';
import { transform } from '../transform.js';
import { createBundledLibrariesPass } from './bundled-libraries.js';
import { createEvalModulesPass } from './eval-modules.js';
import { toOriginalSite } from './original-site.js';
import { OriginalSources } from './original-sources.js';
import { parseScript } from './parse-script.js';
import {
  chainSourceMaps,
  findSourceMapUrl,
  linkSourceMap,
  readInlineSourceMap,
  type ServedSourceMap,
  toDataUrl,
} from './source-maps.js';
import { findDependency, getUrlPath } from './url-path.js';

/** The global that holds the exports of runtime/devtools/instrument.ts. */
export const RUNTIME_NAME = '__LRU_LENS_RUNTIME__';

export interface ServedScript {
  code: string;
  url: string;
  /** Identifier characters that no other script of the page has. */
  id: string;
  sourceMap?: ServedSourceMap;
  /** A second run of this file replaces the caches of the first, as in hot module replacement. */
  isReloadable?: boolean;
  /** Returns the URL by whose path the panel names a script or an original source. Source maps keep the real URL. */
  toDisplayUrl?: (url: string) => string;
}

export interface TransformedScript {
  /** Absent if nothing was changed. `code` still has its `sourceMappingURL` comment, and `sourceMap` is JSON. */
  output?: { code: string; sourceMap: string /** To the script's own code. */; editMap: object };
  skipped: SkippedCode[];
}

/** The clients of development servers. */
const TOOL_PATH = /(?:^|\/)(?:@vite\/|@react-refresh$)/;

/** Makes every changed script read the runtime's global. The async pass alone would not. */
const loadRuntimePass: Pass = {
  shouldParse: (_, { dependency }) => dependency === undefined,
  run: (module) => void module.runtime,
};

function describeFile(id: string, url: string, sources: OriginalSources | undefined): SourceFile {
  const path = getUrlPath(url);
  const file = { path, dependency: findDependency(path), globalScript: { id, runtimeName: RUNTIME_NAME } };
  if (!sources) return file;
  return {
    ...file,
    toOriginalLocation: (location) => sources.toOriginalLocation(location),
    findOriginalName: (offset) => sources.findName(offset),
    toOriginalSite: (site, node, module) => toOriginalSite(site, node, module, sources),
  };
}

/** Instruments a script as a browser receives it. The output also runs where the runtime is not loaded. */
export function transformScript(script: ServedScript): TransformedScript {
  const { code, url, sourceMap, toDisplayUrl = (realUrl: string): string => realUrl } = script;
  const displayUrls = sourceMap?.sources.map((source) => toDisplayUrl(source ?? '')) ?? [];
  const sources = sourceMap && new OriginalSources({ ...sourceMap, sources: displayUrls }, code);
  const file = describeFile(script.id, toDisplayUrl(url), sources);
  if (TOOL_PATH.test(file.path) || TOOL_PACKAGES.includes(file.dependency ?? '')) return { skipped: [] };

  const skippedInModules: SkippedCode[] = [];
  const evalModulesPass = createEvalModulesPass((moduleCode, moduleUrl, offset) => {
    const { output, skipped } = transformScript({
      code: moduleCode,
      url: moduleUrl,
      id: `${script.id}_${offset.toString(36)}_`,
      sourceMap: readInlineSourceMap(moduleCode, moduleUrl),
      isReloadable: true,
      toDisplayUrl,
    });
    skippedInModules.push(...skipped);
    if (!output) return undefined;
    const separator = findSourceMapUrl(output.code) ? '' : '\n';
    return linkSourceMap(output.code + separator, toDataUrl(output.sourceMap));
  });

  const ownFiles = sources?.files ?? [file];
  const isReloadable = script.isReloadable && ownFiles.length === 1 && !ownFiles[0].dependency;
  const start = isReloadable ? `&&${RUNTIME_NAME}.startModule(${JSON.stringify(ownFiles[0].path)})` : '';
  const { output, skipped } = transform(code, file, {
    parser: parseScript,
    passes: [createBundledLibrariesPass(sources), ...PASSES, evalModulesPass, loadRuntimePass],
    // Reading the global loads the runtime, in a worker.
    bindRuntime: () => `typeof ${RUNTIME_NAME}=="object"${start};`,
    // The binding does not use `require`.
    isModule: true,
  });
  return {
    output: output && {
      code: output.code,
      sourceMap: chainSourceMaps(output.map, sourceMap, url),
      editMap: output.map,
    },
    skipped: [...skipped, ...skippedInModules],
  };
}
