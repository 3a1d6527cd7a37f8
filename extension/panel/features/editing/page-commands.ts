import * as v from 'valibot';
import {
  type Command,
  type CopiedText,
  type EditableText,
  type EditCommand,
  type EditResult,
  type Inspection,
  type KeyId,
  MAX_COPY_LENGTH,
  MAX_DIFFERENCES,
  MAX_LITERAL_LENGTH,
  type MemoryEstimate,
  PAGE_SIZE,
  type Recomputation,
  VERIFY_STATES,
  type Verification,
} from '../../../../runtime/protocol/index.js';
import type { Connection } from '../../model/connection/connection.js';

interface Results extends Record<EditCommand['type'], EditResult> {
  inspect: Inspection;
  text: EditableText;
  copy: CopiedText;
  global: { name: string };
  memory: MemoryEstimate;
  recompute: Recomputation;
  recomputed: Recomputation;
  verify: Verification;
  verified: Verification;
  key: KeyId;
  breakpoints: null;
  source: null;
}

// Any script in the page can forge a reply.
const line = v.pipe(v.string(), v.maxLength(2000));
const size = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const key = v.union([v.string(), v.number()]);
const member = v.object({ step: line, name: line, preview: line, size, locked: v.optional(line) });
const edit = v.object({ undo: v.nullable(line), key: v.optional(key), warning: v.optional(line) });
const recomputation = v.object({
  outcome: v.picklist(['pending', 'same', 'different', 'unknown', 'threw']),
  preview: line,
});
const verification = v.object({
  state: v.picklist(VERIFY_STATES),
  entries: size,
  chosen: size,
  checked: size,
  unknown: size,
  differing: size,
  skipped: size,
  skipReason: v.optional(line),
  inconclusiveReason: v.optional(line),
  differences: v.pipe(
    v.array(v.object({ key, stored: line, now: line, threw: v.boolean() })),
    v.maxLength(MAX_DIFFERENCES),
  ),
  disturbed: v.pipe(v.array(v.string()), v.maxLength(MAX_DIFFERENCES)),
  escaped: v.boolean(),
  uncached: v.optional(
    v.object({
      calls: size,
      agreeing: size,
      isComplete: v.boolean(),
      incompleteReason: v.optional(line),
      difference: v.optional(v.object({ key, args: line, cached: line, uncached: line })),
    }),
  ),
});

const RESULTS: { [Type in Command['type']]: v.GenericSchema<Results[Type]> } = {
  set: edit,
  add: edit,
  delete: edit,
  move: edit,
  clear: edit,
  resize: edit,
  adopt: edit,
  undo: edit,
  inspect: v.object({ preview: line, size, members: v.pipe(v.array(member), v.maxLength(PAGE_SIZE)) }),
  text: v.union([
    v.object({ text: v.pipe(v.string(), v.maxLength(MAX_LITERAL_LENGTH)) }),
    v.object({ reason: line }),
  ]),
  copy: v.object({ text: v.pipe(v.string(), v.maxLength(MAX_COPY_LENGTH)), complete: v.boolean() }),
  global: v.object({ name: line }),
  memory: v.object({
    done: v.boolean(),
    measured: size,
    total: size,
    bytes: size,
    unread: size,
    entries: v.array(v.tuple([key, size])),
  }),
  recompute: recomputation,
  recomputed: recomputation,
  verify: verification,
  verified: verification,
  key,
  breakpoints: v.null(),
  source: v.null(),
};

/** Sends `command` to the page and validates the response. Rejects with a user-facing Error. */
export async function sendCommand<C extends Command>(
  connection: Pick<Connection, 'sendCommand'>,
  cacheId: number,
  command: C,
): Promise<Results[C['type']]> {
  const result = v.safeParse(RESULTS[command.type], await connection.sendCommand(cacheId, command));
  if (!result.success) throw new Error('The application sent a malformed response.');
  return result.output as Results[C['type']];
}

export function getErrorMessage(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).slice(0, 500);
}
