/** Built by bundle-plugin.ts. */
declare module 'virtual:sandbox-script' {
  export const SANDBOX_SCRIPT: string;
}
