import type { ServerMessage } from '../../../runtime/protocol/server/index.js';
import { startTimeSlice, waitForNextTask } from '../../panel/model/scheduler/time-slice.js';

/** Longer than the panel's other slices: until a tab has caught up, each frame that it draws is outdated. */
const CATCH_UP_SLICE_MS = 100;

/** Passes on each committed message, until the stream ends. Reading no faster than that is the flow control. */
export async function readMessages(
  body: ReadableStream<Uint8Array<ArrayBuffer>>,
  onMessage: (message: ServerMessage) => void,
): Promise<void> {
  const uncommitted: ServerMessage[] = [];
  const decoder = new TextDecoder();
  let partialLine = '';
  for await (const bytes of body) {
    let hasTime = startTimeSlice(CATCH_UP_SLICE_MS);
    const lines = decoder.decode(bytes, { stream: true }).split('\n');
    lines[0] = partialLine + lines[0];
    partialLine = lines.pop() as string;
    for (const line of lines) {
      const message: ServerMessage = JSON.parse(line);
      uncommitted.push(message);
      if (message.type !== 'commit') continue;
      for (const committed of uncommitted.splice(0)) onMessage(committed);
      if (hasTime()) continue;
      await waitForNextTask();
      hasTime = startTimeSlice(CATCH_UP_SLICE_MS);
    }
  }
}
