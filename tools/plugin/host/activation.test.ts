import { afterEach, expect, test, vi } from 'vitest';
import webpack from 'webpack';
import esbuildPlugin from '../esbuild.js';
import withLruLens from '../next.js';
import vitePlugin from '../vite.js';
import webpackPlugin from '../webpack.js';
import { resolveActivation, shouldInstrument } from './activation.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function stubNodeEnv(value) {
  vi.stubEnv('NODE_ENV', value);
  return vi.spyOn(process.stderr, 'write').mockReturnValue(true);
}

const defineNodeEnv = (value) => ({ 'process.env.NODE_ENV': JSON.stringify(value) });

test.each([
  [{ mode: 'production' }, undefined, undefined],
  [{}, 'production', undefined],
  [{}, undefined, 'NODE_ENV is not "development"'],
  [{ definedNodeEnv: '"staging"' }, 'development', 'NODE_ENV is not "development"'],
  [
    { mode: 'production' },
    'development',
    'NODE_ENV=development in the environment conflicts with mode "production"',
  ],
  [
    { mode: 'development' },
    'production',
    'mode "development" conflicts with NODE_ENV=production in the environment',
  ],
])('%j with NODE_ENV %s is inactive, with the reason %s', (signs, nodeEnv, reason) => {
  expect(resolveActivation(signs, nodeEnv)).toEqual({ isEnabled: false, reason });
});

test('the reason is printed once, and not if `enabled` is set', () => {
  const write = stubNodeEnv('development');
  const signs = { impliedProduction: 'a test setting' };
  expect([shouldInstrument(false, signs), shouldInstrument(true, signs)]).toEqual([false, true]);
  expect(write).not.toHaveBeenCalled();
  expect([shouldInstrument(undefined, signs), shouldInstrument(undefined, signs)]).toEqual([false, false]);
  expect(write.mock.calls).toEqual([[expect.stringMatching(/inactive .* a test setting.*enabled: true/)]]);
});

test.each([
  [{}, undefined, undefined, false],
  [{ minify: true }, undefined, undefined, false],
  [{ minify: true }, 'development', undefined, false],
  [{ define: defineNodeEnv('staging') }, undefined, undefined, false],
  [{ define: defineNodeEnv('development') }, 'production', undefined, false],
  [{}, 'development', false, false],
  [{}, 'development', undefined, true],
  [{ minify: true, define: defineNodeEnv('development') }, undefined, undefined, true],
  [{ minify: true }, 'production', true, true],
])(
  'esbuild with %j, NODE_ENV %s and enabled %s is instrumented: %s',
  async (options, nodeEnv, enabled, expected) => {
    stubNodeEnv(nodeEnv);
    const initialOptions = { bundle: true, ...options };
    await esbuildPlugin({ enabled }).setup({ initialOptions, onLoad() {}, onEnd() {} });
    expect('inject' in initialOptions).toBe(expected);
  },
);

test.each([
  [{ mode: 'none' }, undefined, undefined, false],
  [{}, 'development', undefined, false],
  [{ mode: 'production' }, 'development', undefined, false],
  [{ mode: 'development' }, 'production', undefined, false],
  [{ mode: 'development' }, undefined, false, false],
  [{ mode: 'development' }, 'test', undefined, true],
  [{ mode: 'none' }, 'development', undefined, true],
  [
    { mode: 'none', plugins: [new webpack.DefinePlugin(defineNodeEnv('development'))] },
    undefined,
    undefined,
    true,
  ],
  [{ mode: 'production' }, undefined, true, true],
])(
  'webpack with %j, NODE_ENV %s and enabled %s is instrumented: %s',
  (config, nodeEnv, enabled, expected) => {
    stubNodeEnv(nodeEnv);
    const compiler = webpack({ ...config, plugins: [webpackPlugin({ enabled }), ...(config.plugins ?? [])] });
    expect(compiler.options.module.rules.length > 0).toBe(expected);
  },
);

test.each([
  [{ command: 'serve', mode: 'staging' }, 'production', undefined, true],
  [{ command: 'serve', mode: 'development' }, 'development', false, false],
  [{ command: 'serve', mode: 'production', isPreview: true }, 'production', true, false],
  [{ command: 'build', mode: 'development' }, 'production', undefined, false],
  [{ command: 'build', mode: 'production' }, 'development', undefined, false],
  [{ command: 'build', mode: 'development' }, 'development', undefined, true],
])(
  'Vite with %j, NODE_ENV %s and enabled %s is instrumented: %s',
  (configEnv, nodeEnv, enabled, expected) => {
    stubNodeEnv(nodeEnv);
    expect(new Set(vitePlugin({ enabled }).map(({ apply }) => apply({}, configEnv)))).toEqual(
      new Set([expected]),
    );
  },
);

test.each([
  ['dev', 'staging', undefined, true],
  ['dev', 'development', false, false],
  ['build', 'development', undefined, false],
  ['build', 'production', true, true],
])('next %s with NODE_ENV %s and enabled %s is instrumented: %s', (command, nodeEnv, enabled, expected) => {
  stubNodeEnv(nodeEnv);
  vi.stubEnv('__NEXT_DEV_SERVER', command === 'dev' ? '1' : undefined);
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'next', command]);
  expect('turbopack' in withLruLens({}, { enabled })).toBe(expected);
});
