// The transform for scripts as a browser receives them: bundled, minified, and perhaps with a source map. It is apart
// from the transform's own index so that Node loads it only for a bundle.

export {
  createEmbeddingMap,
  findSourceMapUrl,
  linkSourceMap,
  parseSourceMap,
  type ServedSourceMap,
  toDataUrl,
} from './source-maps.js';
export { RUNTIME_NAME, transformScript } from './transform-script.js';
export { getUrlPath } from './url-path.js';
