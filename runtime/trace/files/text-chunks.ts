const CHUNK_LENGTH = 1 << 16;

/** A part of a file's text, and the progress from 0 to 1 after it. */
export interface Chunk {
  text: string;
  done: number;
}

export function* groupIntoChunks(
  lines: Iterable<string>,
  done: () => number,
  lineBreak = '\n',
): Generator<Chunk> {
  let buffered: string[] = [];
  let length = 0;
  for (const line of lines) {
    buffered.push(line);
    length += line.length + 1;
    if (length < CHUNK_LENGTH) continue;
    yield { text: buffered.join(lineBreak) + lineBreak, done: done() };
    buffered = [];
    length = 0;
  }
  if (buffered.length > 0) yield { text: buffered.join(lineBreak) + lineBreak, done: 1 };
}
