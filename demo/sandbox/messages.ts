import * as v from 'valibot';
import type { PanelMessage } from '../../runtime/protocol/index.js';
import { OUTPUT_KINDS } from './output-buffer.js';

/** From the page to the worker. */
export type SandboxRequest =
  /** `input` is the standard input. */
  | { type: 'evaluate'; code: string; input: string; isPrompt: boolean }
  | { type: 'panel'; message: PanelMessage };

const createInteger = (minimum: number) => v.pipe(v.number(), v.safeInteger(), v.minValue(minimum));

/** From the worker to the page. The worker runs untrusted code, so the page validates each one. */
export const SandboxReport = v.variant('type', [
  v.object({
    type: v.literal('output'),
    entries: v.array(
      v.object({
        kind: v.picklist(OUTPUT_KINDS),
        text: v.string(),
        isPartial: v.optional(v.boolean()),
        line: v.optional(createInteger(1)),
        position: v.optional(v.object({ line: createInteger(1), column: createInteger(0) })),
      }),
    ),
    droppedCount: createInteger(0),
  }),
  /** An evaluation has settled. */
  v.object({ type: v.literal('done') }),
  v.object({ type: v.literal('panel'), message: v.unknown() }),
]);

export type SandboxReport = v.InferOutput<typeof SandboxReport>;
