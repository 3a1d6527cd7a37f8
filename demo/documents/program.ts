import * as v from 'valibot';

/** `input` is the standard input. */
export const Program = v.object({ code: v.string(), input: v.string() });

export type Program = v.InferOutput<typeof Program>;
