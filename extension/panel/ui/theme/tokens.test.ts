import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const [light, dark] = readFileSync(new URL('tokens.css', import.meta.url), 'utf8')
  .split('[data-theme="dark"]')
  .map((css) => [...css.matchAll(/--([\w-]+): #(\w{3}|\w{6});/g)].map(([, name, hex]) => [name, hex]));

const TEXT = /^(text|text-subtle|primary|hit|miss|put|eviction|edited|warning|error|syntax-.*)$/;
const BACKGROUND = /surface|selection/;

function computeLuminance(hex) {
  const [red, green, blue] = hex.match(hex.length === 3 ? /./g : /../g).map((digits) => {
    const channel = Number.parseInt(digits.padEnd(2, digits), 16) / 255;
    return channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

// A row of any tone may contain any text and be selected, which gives more pairs than a browser test covers.
test.each(Object.entries({ light, dark }))(
  'all text has a contrast of 4.5 on every background: %s',
  (_, tokens) => {
    const findTokens = (pattern) => tokens.filter(([name]) => pattern.test(name));
    const pairs = findTokens(TEXT).flatMap(([text, textColor]) =>
      findTokens(BACKGROUND).map(([background, backgroundColor]) => {
        const [a, b] = [textColor, backgroundColor].map((hex) => computeLuminance(hex) + 0.05);
        return { text, background, contrast: Math.max(a / b, b / a) };
      }),
    );
    expect(pairs.length).toBeGreaterThan(100);
    expect(pairs.filter(({ contrast }) => contrast < 4.5)).toEqual([]);
  },
);
