import { PassThrough } from 'node:stream';
import { WriteStream } from 'node:tty';
import { stripVTControlCharacters } from 'node:util';
import * as fc from 'fast-check';
import stringWidth from 'string-width';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { stringifyEscaped } from './escape-controls.js';
import { getTerminal, TextLayout } from './text-layout.js';

const CONTROLS = [...'\x1b\x9b\x07\r\n\0\x7f\u202e\u2066\u061c\u2028'];
const text = fc.string({
  unit: fc.constantFrom(...CONTROLS, ...'ab [2J漢😀"\\'),
  maxLength: 60,
  size: 'max',
});
const findControls = (output) => CONTROLS.filter((control) => control !== '\n' && output.includes(control));

const createStream = (isTTY) =>
  Object.assign(new PassThrough(), { isTTY, getColorDepth: WriteStream.prototype.getColorDepth });

beforeEach(() => {
  for (const name of ['NO_COLOR', 'FORCE_COLOR', 'CI', 'NODE_DISABLE_COLORS']) vi.stubEnv(name, undefined);
  vi.stubEnv('TERM', 'xterm-256color');
});
afterEach(() => vi.unstubAllEnvs());

function renderSample(word, terminal) {
  const layout = new TextLayout(terminal);
  layout.addHeading([word, 'bold']);
  layout.addParagraph([word, [word, 'red']], 'Label ');
  layout.addTable(
    [{ title: 'A', keeps: 'start' }, { title: 'N' }, { title: 'B', keeps: 'end' }],
    [[word, '1,000', word]],
  );
  return layout.text;
}

test('any text stays within the width, and reaches the terminal as no control code', async () => {
  const property = fc.property(text, fc.integer({ min: 40, max: 120 }), (word, width) => {
    const plain = renderSample(word, { width, stream: createStream(false) });
    expect(findControls(plain)).toEqual([]);
    expect(plain.split('\n').filter((line) => stringWidth(line) > width)).toEqual([]);
    expect(
      findControls(stripVTControlCharacters(renderSample(word, { width, stream: createStream(true) }))),
    ).toEqual([]);
    expect(renderSample(word, { width: Infinity, stream: createStream(false) }).split('\n')).toHaveLength(5);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('JSON holds no control code, and parses to the same text', async () => {
  const property = fc.property(text, (word) => {
    const json = stringifyEscaped({ [word]: [word] });
    expect([findControls(json), JSON.parse(json)]).toEqual([[], { [word]: [word] }]);
  });
  await fc.assert(property, { seed: 1 });
});

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [false, { FORCE_COLOR: '1' }, true],
])('with isTTY %s and %j, colors are %s', (isTTY, env, hasColors) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(renderSample('a', getTerminal(createStream(isTTY))).includes('\x1b[1m')).toBe(hasColors);
});
