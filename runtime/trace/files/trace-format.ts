// The trace file is JSON Lines. docs/reference/file-formats.md describes each kind of line.
import * as v from 'valibot';
import {
  MAX_CAUSES,
  MAX_DEPENDENCY_INPUTS,
  ORIGIN_OBSTACLES,
  ORIGIN_ROLES,
  VALUE_TYPES,
} from '../../protocol/causes.js';
import {
  FUNCTION_FORMS,
  KEY_MODES,
  NOTICE_TOPICS,
  ORDERS,
  POLICIES,
  REACT_APIS,
} from '../../protocol/events.js';
import { LINK_DIRECTIONS, LIST_ENDS, MAX_DEFECTS, METHOD_ROLES } from '../../protocol/list-structure.js';

export const FORMAT = 'lru-lens-trace';
/**
 * Each version only adds to the previous one, so one reader serves all. Version 2 adds kinds, flags, fields and
 * weights. Version 3 adds the UNOBSERVED flag, current labels in key ids, and the policy, order and defects of
 * hand-written lists.
 */
export const VERSION = 3;

export function startsTrace(line: string): boolean {
  return /^\s*\{/.test(line) && line.includes(`"${FORMAT}"`);
}

export const TRACE_HEADER_PREFIX = `{"format":"${FORMAT}"`;
export const TRACE_FORMAT_FIELD = new RegExp(String.raw`"format"\s*:\s*"${FORMAT}"`);
const HEADER_START = new RegExp(String.raw`^\s*\{\s*${TRACE_FORMAT_FIELD.source}`);

/**
 * Returns the index of the trace header in `lines`, or -1. Comments and other output may precede it. After a
 * first line of `*`, every line is a key.
 */
export function findTraceHeader(lines: string[]): number {
  const firstIndex = lines.findIndex((line) => line.trim() !== '');
  if (lines[firstIndex]?.trim() === '*') return -1;
  return lines.findIndex((line, index) =>
    index === firstIndex ? startsTrace(line) : HEADER_START.test(line),
  );
}

/** Whether a file that starts with `lines` is for the trace reader, which also diagnoses an empty or truncated one. */
export function looksLikeTrace(lines: string[]): boolean {
  const first = lines.find((line) => line.trim() !== '') ?? '';
  return findTraceHeader(lines) >= 0 || (first !== '{' && TRACE_HEADER_PREFIX.startsWith(first));
}

/** JSON has no NaN or Infinity, so they are written as text. */
export function toJsonNumber(number: number): number | string {
  return Number.isFinite(number) ? number : String(number);
}

const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
/** `Number.MAX_VALUE` is a valid maxSize. */
const Size = v.pipe(v.number(), v.integer(), v.minValue(0));
const Id = v.pipe(Count, v.maxValue(2 ** 31 - 1));
const Flag = v.optional(v.boolean(), false);
const Text = v.optional(v.string());
const Place = v.object({ file: v.string(), line: Count, column: Count });
const Location = v.optional(Place);
const DependencyNode = v.object({
  id: Count,
  inputs: v.pipe(v.array(v.object({ id: Count, name: Text })), v.maxLength(MAX_DEPENDENCY_INPUTS)),
});
const Origin = v.object({
  ...v.entriesFromList(['component', 'name', 'variable', 'code'], v.string()),
  place: Place,
  role: v.picklist(ORIGIN_ROLES),
  inputs: v.array(v.string()),
  hasCall: v.optional(v.boolean()),
  obstacle: v.optional(v.picklist(ORIGIN_OBSTACLES)),
  parent: Location,
});
const Cause = v.object({
  input: v.string(),
  valueType: v.picklist(VALUE_TYPES),
  origin: v.optional(Origin),
  upstreamId: v.optional(Count),
  isWithdrawn: v.optional(v.boolean()),
});
const KeyedNode = v.object({ key: v.union([v.string(), v.number()]), isStale: v.optional(v.boolean()) });
const ListNode = v.union([v.picklist(LIST_ENDS), KeyedNode]);
const Link = { node: ListNode, link: v.picklist(LINK_DIRECTIONS), target: ListNode };
const Defect = v.variant('kind', [
  v.object({ kind: v.literal('wrong-link'), ...Link }),
  v.object({ kind: v.literal('cycle'), ...Link }),
  v.object({ kind: v.literal('unlinked'), node: KeyedNode }),
  v.object({ kind: v.literal('unindexed'), node: KeyedNode, target: ListNode }),
]);

export const StructureDetail = v.object({
  defects: v.pipe(v.array(Defect), v.maxLength(MAX_DEFECTS)),
  omittedCount: v.optional(Count),
  method: v.optional(v.picklist(METHOD_ROLES)),
});

export const Header = v.object({
  events: Count,
  /** Values are omitted and keys are replaced. */
  anonymized: Flag,
  /** The recording stopped at its limit. */
  full: Flag,
  /** Its source file was truncated. */
  cutOff: Flag,
  /** `Timeline.endTime`. */
  endTime: v.optional(v.union([v.number(), v.pipe(v.literal('Infinity'), v.transform(Number))])),
});

/** `entries` is the number of entry lines that follow. */
export const State = v.object({
  hits: Count,
  misses: Count,
  evictions: Count,
  maxSize: v.union([Size, v.pipe(v.literal('Infinity'), v.transform(Number))]),
  entries: Count,
  structure: v.optional(StructureDetail),
});

export const CacheLine = v.object({
  cache: v.object({
    id: v.pipe(Id, v.minValue(1)),
    name: v.string(),
    kind: v.picklist(['cache', 'function']),
    source: v.object({
      id: Id,
      kind: v.picklist(['page', 'iframe', 'worker', 'process', 'file']),
      label: v.string(),
    }),
    keyMode: v.optional(v.picklist(KEY_MODES)),
    ttl: v.optional(v.pipe(v.number(), v.minValue(0))),
    perInstance: v.optional(v.boolean()),
    store: Text,
    library: Text,
    order: v.optional(v.picklist(ORDERS)),
    policy: v.optional(v.picklist(POLICIES)),
    generationSize: v.optional(v.pipe(v.number(), v.minValue(1))),
    links: v.optional(v.object(v.entriesFromList(LINK_DIRECTIONS, Text))),
    methods: v.optional(
      v.object(v.entriesFromList(METHOD_ROLES, v.optional(v.object({ name: v.string(), place: Location })))),
    ),
    maxWeight: v.optional(v.pipe(v.number(), v.minValue(0))),
    place: Location,
    dependency: Text,
    parameters: v.optional(v.array(v.string())),
    guards: v.optional(v.array(Count)),
    resultParameters: v.optional(v.array(Count)),
    selfCaller: Text,
    checksExpiry: v.optional(v.boolean()),
    isSelector: v.optional(v.boolean()),
    worksAfterHit: v.optional(v.boolean()),
    react: v.optional(v.object({ api: v.picklist(REACT_APIS), component: v.string() })),
    graph: v.optional(DependencyNode),
    causes: v.optional(v.pipe(v.array(Cause), v.maxLength(MAX_CAUSES))),
    uncached: v.optional(
      v.object({
        form: v.picklist(FUNCTION_FORMS),
        signature: Text,
        destructures: v.optional(v.boolean()),
        lookupLine: v.optional(Count),
        sideEffectLine: v.optional(Count),
      }),
    ),
    lacks: v.optional(v.record(v.string(), v.string())),
  }),
  status: v.picklist(['known', 'unknown', 'absent']),
  state: v.optional(v.unknown()),
});

export const NoticeDetail = v.object({
  topic: v.picklist(NOTICE_TOPICS),
  message: v.string(),
});

export const EndLine = v.object({ end: Count });
