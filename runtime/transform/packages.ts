/** Build tools, their runtimes and polyfills. Their caches are not the application's. */
export const TOOL_PACKAGES: string[] = [
  'lru-lens',
  'vite',
  'vitest',
  'webpack',
  'webpack-dev-server',
  'css-loader',
  'style-loader',
  'mini-css-extract-plugin',
  'html-webpack-plugin',
  'react-refresh',
  'core-js',
  '@babel/runtime',
  '@swc/helpers',
  'next',
];

/** The copy of `react-dom` that renders the App Router. It is the only part of `next` that is transformed. */
export const NEXT_RENDERER: RegExp =
  /node_modules\/next\/dist\/compiled\/react-dom(?:-experimental)?\/cjs\/react-dom-client\./;

/** Returns the name of the innermost package that contains `path`. */
export function findPackageName(path: string): string | undefined {
  if (NEXT_RENDERER.test(path)) return 'react-dom';
  return /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1];
}
