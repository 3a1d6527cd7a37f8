import type { Memoizer } from '../memoizer.js';
import { emotionMemoize } from './emotion.js';
import { esToolkit, esToolkitCompat } from './es-toolkit.js';
import { fastMemoize, formatjsFastMemoize } from './fast-memoize.js';
import { lodash } from './lodash.js';
import { memoize } from './memoize.js';
import { memoizeOne } from './memoize-one.js';
import { memoizee } from './memoizee.js';
import { memoizerific } from './memoizerific.js';
import { microMemoize } from './micro-memoize.js';
import { optimism } from './optimism.js';
import { pMemoize } from './p-memoize.js';
import { RE_RESELECT } from './re-reselect.js';
import { RESELECT } from './reselect.js';

/** The registrations. Where two match one source text, the earlier is chosen. */
export const MEMOIZERS: readonly Memoizer[] = [
  ...RE_RESELECT,
  ...RESELECT,
  memoizeOne,
  esToolkitCompat,
  esToolkit,
  lodash,
  memoizee,
  microMemoize,
  memoizerific,
  fastMemoize,
  formatjsFastMemoize,
  memoize,
  pMemoize,
  emotionMemoize,
  optimism,
];
