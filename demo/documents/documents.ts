import { EXAMPLES, type Example, getExampleSource, SCRATCH, SHARED_CODE } from '../catalog/catalog.js';
import type { Program } from './program.js';
import { decodeLink, LINK_PREFIX } from './share-link.js';

const FIXED_SUFFIX = '-fixed';

/** What the editor has open: an example, one version of a bug, or the code of a link. */
export interface PlaygroundDocument {
  /** The URL fragment without `#`, which is also the key of its draft. */
  id: string;
  example: Example;
  original: Program;
  /** Its code is someone else's, so it never runs without a click. */
  isFromLink?: boolean;
  /** Why the link could not be read. */
  error?: string;
}

export const getFixedId = ({ id }: Example): string => id + FIXED_SUFFIX;

function openLink(id: string): PlaygroundDocument {
  const document = { id, example: SHARED_CODE, isFromLink: true };
  try {
    return { ...document, original: decodeLink(id) };
  } catch (error) {
    return { ...document, original: { code: '', input: '' }, error: (error as Error).message };
  }
}

/** Returns the document that `hash` names, or else the scratch document. */
export function findDocument(hash: string): PlaygroundDocument {
  const fragment = hash.slice(1);
  if (fragment.startsWith(LINK_PREFIX)) return openLink(fragment);
  const fixedExample = EXAMPLES.find((example) => example.isBug && getFixedId(example) === fragment);
  const example = fixedExample ?? EXAMPLES.find(({ id }) => id === fragment) ?? SCRATCH;
  const name = example.isBug
    ? `findings/${example.id}${fixedExample ? FIXED_SUFFIX : '-broken'}`
    : example.id;
  return {
    id: fixedExample ? fragment : example.id,
    example,
    original: { code: getExampleSource(name), input: example.input ?? '' },
  };
}
