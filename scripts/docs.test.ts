import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './paths.js';

const readProse = (path) => readFileSync(path, 'utf8').replace(/^```[\s\S]*?^```/gm, '');

/** Returns the anchors that GitHub gives to a page's headings. */
function listAnchors(path) {
  return Array.from(readProse(path).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(globSync(['*.md', 'docs/**/*.md'], { cwd: ROOT }))(
  'the links and source paths in %s exist',
  (page) => {
    const path = join(ROOT, page);
    const prose = readProse(path);
    const links = Array.from(prose.matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link);
    const brokenLinks = links.filter((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(path), file) : path;
      return !existsSync(target) || (anchor && !listAnchors(target).includes(anchor));
    });
    const sourcePaths =
      prose.match(/(?<=`)(runtime|extension|tools|demo|scripts|bench)\/[\w./-]+(?=`)/g) ?? [];
    expect([...brokenLinks, ...sourcePaths.filter((source) => !existsSync(join(ROOT, source)))]).toEqual([]);
  },
);
