import type { PanelMessage, SourceLocation } from '../../../../runtime/protocol/index.js';

/** One document, or one thread of a Node program. A frame that navigates becomes a new Frame with a new id. */
export interface Frame {
  id: string;
  url: string;
  top: boolean;
  /** Set for a thread of a Node program, whose `url` is its label. */
  kind?: 'process' | 'worker';
}

export type PageStatus =
  | 'ready'
  /** The page was opened before the extension was installed or reloaded. */
  | 'needs-reload'
  /** Chrome allows no content script there. */
  | 'unavailable'
  /** DevTools inspects something that is not a tab of this browser. */
  | 'no-tab'
  /** The panel is in an HTML file with a trace. */
  | 'no-page'
  // The remaining states are those of a `Program`.
  | 'connecting'
  /** The script has exited, and the command still serves its history. */
  | 'exited'
  | 'disconnected'
  | 'unauthorized'
  /** The server closed this tab's stream in favour of a newer tab. */
  | 'displaced';

/** The Node program that a panel shows in place of a page. */
export interface Program {
  script: string;
  /** Such as `exit code 0`, once the status is `exited`. */
  exitReason?: string;
  /** Returns why the thread cannot run commands. */
  getOfflineReason(frame: Frame): string | undefined;
  reconnect(): void;
}

/** Returns the noun that labels use for what `transport` is connected to. */
export function getTargetNoun({ program }: Transport): 'page' | 'program' {
  return program ? 'program' : 'page';
}

export interface TransportSink {
  /** Receives an unvalidated PageMessage. The sink validates it and ignores duplicates. */
  message(frame: Frame, data: unknown): void;
  /** The document ended or went into the back/forward cache. For the top frame, this is a navigation. */
  closed(frame: Frame): void;
  status(status: PageStatus): void;
  /** Reports whether the page is paused in the debugger, if the transport can detect that. */
  paused(paused: boolean): void;
  isRecording?(): boolean;
}

/** Carries messages between a panel and the frames of one page. It may deliver a message twice. */
export interface Transport {
  /**
   * Triggers a hello message from every current and future source. Returns the function that stops the
   * transport.
   */
  start(sink: TransportSink): () => void;
  send(frame: Frame, message: PanelMessage): void;
  readonly program?: Program;
  /** Reloads the page. With `hold`, the new page keeps all its events until the panel has connected. */
  reload?(options: { hold: boolean }): void;
  /** Evaluates PAUSE_SCRIPT in the frame: a `debugger` statement in an ignore-listed library never pauses. */
  installPause?(frame: Frame): Promise<void>;
  /** Opens the function in that frame's `Hook.inspected` in the Sources panel. */
  showSource?(frame: Frame): Promise<void>;
  /** Resolves to what the top frame's `Hook.getScanReport` returns, not yet validated. */
  readScanReport?(): Promise<unknown>;
  /** Opens a line of an original file in the Sources panel. False if no source map names that file. */
  openLocation?(location: SourceLocation): Promise<boolean>;
}
