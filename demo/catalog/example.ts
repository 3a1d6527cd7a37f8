import type { ViewName } from '../../extension/panel/model/stores/panel-state.js';

/** In `summary` and `hint`, text in backticks is code. */
export interface Example {
  /** Its URL fragment, and the name of its file in demo/examples. */
  id: string;
  title: string;
  summary: string;
  /** What to look at in the panel. */
  hint: string;
  /** The panel's tab when the example opens. The default is Entries, or Findings for a bug. */
  view?: ViewName;
  /** Input for the prompt, offered as buttons. */
  calls?: string[];
  /** The standard input. */
  input?: string;
  /** Its files are demo/examples/findings/<id>-broken and <id>-fixed. */
  isBug?: boolean;
}

export interface ExampleGroup {
  title: string;
  examples: Example[];
  /** It renders as one line of the preceding group until it is expanded. */
  isCollapsed?: boolean;
}
