import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/paths.js';
import { DevServer, WATCH_EVERY_SAVE } from './dev-server.js';
import { InstalledPackage, type InstallOptions } from './installed-package.js';

const PACKAGES = [
  ...[
    'react',
    'react-dom',
    'react-redux',
    '@reduxjs/toolkit',
    'memoize-one',
    'lodash.memoize',
    'vite',
    'vitest',
    'esbuild',
  ],
  ...['webpack', 'webpack-dev-server', 'babel-loader'],
  ...['@babel/core', '@babel/preset-react', '@babel/preset-typescript'],
];

const WEBPACK_CONFIG = `
  module.exports = {
    mode: 'development',
    devtool: 'eval-source-map',
    entry: './src/main.tsx',
    output: { filename: 'main.js', chunkFilename: '[id].js', publicPath: '/' },
    resolve: { extensions: ['.js', '.ts', '.tsx'], extensionAlias: { '.js': ['.js', '.ts', '.tsx'] } },
    module: {
      rules: [{
        test: /\\.tsx?$/,
        loader: 'babel-loader',
        options: { presets: [['@babel/preset-react', { runtime: 'automatic' }], '@babel/preset-typescript'] },
      }],
    },
    plugins: process.argv.includes('--plain') ? [] : [require('lru-lens/webpack')()],
  };`;

const WEBPACK_SERVER = `
  const Server = require('webpack-dev-server');
  const compiler = require('webpack')(require('./webpack.config.cjs'));
  new Server({ host: '127.0.0.1', port: 0, static: { directory: 'webpack-page', watch: false } }, compiler).start();`;

function createWatchConfig(configFile: string): string {
  return `
    import { mergeConfig } from 'vite';
    import config from './${configFile}';
    export default mergeConfig(config, { server: { watch: ${JSON.stringify(WATCH_EVERY_SAVE)} } });`;
}

export type Bundler = 'Vite' | 'bundled Vite' | 'webpack';

/** The demo's shop, outside the checkout, with the packed package and the configuration of each bundler. */
export class ShopProject extends InstalledPackage {
  constructor({ packages = [], installer }: InstallOptions = {}) {
    super('tarball', { packages: [...PACKAGES, ...packages], installer });
    this.reset();
  }

  /** Restores the files that a test may have edited, and deletes the dependencies that Vite bundled for it. */
  reset(): void {
    rmSync(join(this.directory, 'node_modules/.vite'), { recursive: true, force: true });
    cpSync(join(ROOT, 'demo/shop'), this.directory, { recursive: true });
    this.write({
      // Without the demo's in-page panel, which would connect before DevTools does.
      'vite.config.js': "import lruLens from 'lru-lens/vite'; export default { plugins: [lruLens()] };",
      'plain.config.js': 'export default {};',
      'serve.config.js': createWatchConfig('vite.config.js'),
      'serve-plain.config.js': createWatchConfig('plain.config.js'),
      'webpack.config.cjs': WEBPACK_CONFIG,
      'webpack-server.cjs': WEBPACK_SERVER,
      'webpack-page/index.html':
        '<!doctype html><link rel="icon" href="data:,"><div id="shop"></div><script src="/main.js"></script>',
    });
  }

  /** With `plain`, the same without the plugin. */
  serve(bundler: Bundler, { plain = false }: { plain?: boolean } = {}): DevServer {
    const vite = ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1', '--port', '0'];
    const args =
      bundler !== 'webpack'
        ? [
            ...vite,
            ...(bundler === 'Vite' ? [] : ['--experimentalBundle']),
            '--config',
            plain ? 'serve-plain.config.js' : 'serve.config.js',
          ]
        : ['webpack-server.cjs', ...(plain ? ['--plain'] : [])];
    return new DevServer(this.directory, args);
  }
}
