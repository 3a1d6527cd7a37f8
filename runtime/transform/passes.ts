import { asyncPass } from './async/index.js';
import { classesPass } from './classes/index.js';
import { librariesPass } from './libraries/index.js';
import { originsPass } from './origins/index.js';
import { reactPass } from './react/index.js';
import { rendererPass } from './react/renderer.js';
import { tanstackTablePass } from './react/tanstack-table.js';
import { recursionsPass } from './recursions/index.js';
import type { Pass } from './source-module.js';
import { tablesPass } from './tables/index.js';

/** All passes, in the order in which they edit a file. */
export const PASSES: Pass[] = [
  classesPass,
  tablesPass,
  recursionsPass,
  librariesPass,
  reactPass,
  rendererPass,
  tanstackTablePass,
  originsPass,
  asyncPass,
];
