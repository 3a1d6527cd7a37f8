/** `line` and `column` are 1-based. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
}

/** A code editor in the same page as the panel. */
export interface SourceEditor {
  /** Called on a click on a source link. Returns false if the editor does not have `location.file`. */
  openLocation(location: SourceLocation): boolean;
  /** Called with the location of the current event during time travel, and with undefined if there is none. */
  highlightLocation?(location: SourceLocation | undefined): void;
}

export interface PanelOptions {
  /** The default is the system's. */
  theme?: 'light' | 'dark' | 'system';
  /** Opens the panel's source links. Without an editor, a link copies its location. */
  editor?: SourceEditor;
}

export interface Panel {
  /** Opens the drawer. A panel in an element shows whenever that element does. */
  open(): void;
  close(): void;
  setTheme(theme: 'light' | 'dark' | 'system'): void;
  /** Removes the panel and its breakpoints. The caches go on as they were. */
  unmount(): void;
}

/**
 * Shows the LRU panel in this page: filling `element`, or with none, in a drawer behind a small button.
 * Its code loads when it is first shown. A page has one drawer, and a second call returns the same panel.
 * Where there is no document, as in a worker or on a server, it does nothing.
 */
export type MountPanel = (element?: Element, options?: PanelOptions) => Panel;
