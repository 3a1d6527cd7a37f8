export type { ArgumentChange } from './argument-changes.js';
export {
  BREAK_EVENTS,
  type BreakEvent,
  type Breakpoint,
  type Command,
  type CopiedText,
  type Difference,
  type EditableText,
  type EditCommand,
  type EditResult,
  type EntryPart,
  type Inspection,
  MAX_BREAKPOINTS,
  MAX_COPY_LENGTH,
  MAX_DIFFERENCES,
  type MemoryEstimate,
  PAGE_SIZE,
  type Recomputation,
  type ValuePath,
  VERIFY_STATES,
  type Verification,
} from './commands.js';
export * as Code from './event-codes.js';
export {
  type CacheDescriptor,
  type CacheEvent,
  type CacheMetadata,
  createEmptyEvent,
  type Feature,
  getValueOwner,
  isUnwatchedMemo,
  type Notice,
  type Policy,
  type Preview,
  type ReactApi,
  type Snapshot,
  type SnapshotEntry,
  type Source,
  type SourceLocation,
  type UncachedFunction,
} from './events.js';
export {
  formatKeyLabel,
  getKeyIdentity,
  getPartLabels,
  type KeyId,
  TAG_SEPARATOR,
} from './key-id.js';
export type { LinkDirection, ListNode, ListStructure } from './list-structure.js';
export { LiteralError, MAX_LITERAL_LENGTH, parseArguments, parseLiteral } from './literal.js';
export {
  type Batch,
  HOLD_NAME,
  HOOK_NAME,
  type Hook,
  isPageMessage,
  isPanelMessage,
  type PageMessage,
  type PanelMessage,
  type PanelRequest,
  PROTOCOL_VERSION,
  REQUEST_VERSION,
  type Reply,
  UNWATCHED_REASONS,
  type UnwatchedReason,
} from './messages.js';
export { PACKAGE_VERSION } from './package-version.js';
export { PAUSE_NAME, PAUSE_SCRIPT } from './pause-script.js';
export { getPreviewType, type PreviewType } from './preview-type.js';
export {
  RECURSION_HINT,
  type ScanReport,
  type SkippedCode,
  UNSUPPORTED_PATTERNS,
  WATCH_HINT,
} from './scan-report.js';
export type { UncachedVerification } from './verification.js';
