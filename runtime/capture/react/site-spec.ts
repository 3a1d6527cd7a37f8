import type { CacheMetadata, ReactApi } from '../../protocol/events.js';

/** What the transform knows of one call of `useMemo`, `useCallback` or `memo`. Its other fields become metadata. */
export interface ReactSiteSpec extends Omit<CacheMetadata, 'kind' | 'name' | 'react'> {
  api: ReactApi;
  /** Both are absent for a `memo` in a helper, which is named after each component that it is given. */
  name?: string;
  component?: string;
  /** For a hook: its dependencies are an array literal, which the application cannot reach. */
  hasLiteralDependencies?: boolean;
  /** For `useCallback`: its function is written in the call, so all of its results have the same preview. */
  hasLiteralCallback?: boolean;
  /** For `memo`: the transform has inserted `enterRender` and `exitRender` in the component's function. */
  reportsRenders?: boolean;
}
