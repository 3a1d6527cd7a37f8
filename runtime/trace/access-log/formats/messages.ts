// Logs whose lines are a message after a prefix that a console or a logger added.
import {
  createLineParser,
  type FormatDetector,
  getMatchRatio,
  type Layout,
  type LogStart,
  withSample,
} from '../layout.js';
import { findMode, splitWords } from './cells.js';

const DATE = String.raw`(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )`;
const TIME = String.raw`\[?(${DATE}?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?[+-]\d\d:?\d\d| [AP]M)?)\]?`;
const SCRIPT = String.raw`(?:\S+\.(?:[cm]?[jt]sx?|html?|vue|svelte)(?:\?\S*)?|VM\d+(?: \S+)?|\(index\)):\d+(?::\d+)?`;
const LEVEL = String.raw`\[?(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL)\]?(?: \([^)]*\))?:?`;

/** Each pattern captures the time, the source or level, and the message. */
const CONSOLE_LINE = new RegExp(`^(?:${TIME} )?(${SCRIPT}) (.*)`);
const LOGGER_LINE = new RegExp(`^${TIME} +(?:- )?(${LEVEL}) +(?:- )?(.*)`);
const TIMED_LINE = new RegExp(`^${TIME}() +(.*)`);

const MAX_WORDS = 30;
const MIN_SAMPLE_SIZE = 20;

function createMessageLayout(start: LogStart, format: string, pattern: RegExp, second: string): Layout {
  const texts = start.content.flatMap((line) => pattern.exec(line)?.[3] ?? []);
  const typicalWordCount = findMode(texts.map((text) => splitWords(text).length));
  const words = typicalWordCount > 1 ? Math.min(typicalWordCount, MAX_WORDS) : 0;
  // Messages that never repeat contain more than a key, such as a duration.
  const isKey =
    words === 0 ||
    (texts.length < MIN_SAMPLE_SIZE
      ? new Set(texts).size < texts.length
      : new Set(texts).size < texts.length * 0.9);
  const header = [
    'time',
    second,
    'message',
    ...Array.from({ length: words }, (_, index) => `word ${index + 1}`),
  ];
  return withSample(start, {
    format,
    header,
    width: header.length,
    keyColumn: isKey ? header.indexOf('message') : undefined,
    hasOtherLines: true,
    open: (sink) =>
      createLineParser(sink, (line) => {
        const [, time = '', added, message] = pattern.exec(line) ?? [];
        if (message === undefined) return false;
        return sink.row([time, added, message.trim(), ...(words ? splitWords(message).slice(0, words) : [])]);
      }),
  });
}

/** The output of "Save as…" in the Chrome DevTools Console, with or without timestamps. */
export const detectSavedConsole: FormatDetector = (start) =>
  getMatchRatio(start.content, (line) => CONSOLE_LINE.test(line)) > 0.5
    ? createMessageLayout(start, 'saved console output', CONSOLE_LINE, 'source')
    : undefined;

export const detectLoggerOutput: FormatDetector = (start) =>
  getMatchRatio(start.content, (line) => LOGGER_LINE.test(line)) > 0.5
    ? createMessageLayout(start, 'messages with a timestamp and a level', LOGGER_LINE, 'level')
    : undefined;

/** Timestamps that do not ascend are part of the keys. */
export const detectTimedMessages: FormatDetector = (start) => {
  const times = start.content.flatMap((line) => TIMED_LINE.exec(line)?.[1] ?? []);
  const inversionCount = times.filter((time, index) => time < times[index - 1]).length;
  if (times.length < start.content.length * 0.8 || inversionCount > times.length / 20) return undefined;
  return new Set(times).size > 1
    ? createMessageLayout(start, 'messages with a timestamp', TIMED_LINE, 'level')
    : undefined;
};
