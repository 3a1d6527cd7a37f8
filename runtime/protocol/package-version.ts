/** The `version` in package.json, which the runtime cannot import. A test keeps the two equal. */
export const PACKAGE_VERSION = '0.2.0';
