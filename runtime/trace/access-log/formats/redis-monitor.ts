import {
  createLineParser,
  type FormatDetector,
  getMatchRatio,
  type RowReader,
  type RowSink,
  withSample,
} from '../layout.js';
import { REDIS_OPERATIONS } from './redis-commands.js';
import { RedisExpiries } from './redis-expiries.js';

/** A client address may be IPv6, in brackets of its own. Over a raw socket, a line starts with `+`. */
const ENTRY = /^\+?(\d+\.\d+) (?:\[(\d+) (\S+)\] )?"([\w.|-]+)"(?= "|$)/;
const ARGUMENT = / "([^"\\]*(?:\\.[^"\\]*)*)"/y;
const COLUMNS = ['time', 'database', 'client', 'command', 'key'];

/** For commands with several keys: the distance from one key to the next among the arguments. */
const KEY_STRIDES = new Map(Object.entries({ MGET: 1, DEL: 1, UNLINK: 1, MSET: 2, MSETNX: 2 }));

/** Known commands by their usual spellings. Reusing one string per command avoids rehashing it for each lookup. */
const COMMAND_NAMES = new Map(
  [...REDIS_OPERATIONS.keys()].flatMap(
    (command) =>
      [
        [command, command],
        [command.toLowerCase(), command],
      ] as const,
  ),
);

/** Redis escapes each non-ASCII byte as `\xNN`. A key that is not UTF-8 stays escaped. */
function unescapeArgument(text: string): string {
  if (!text.includes('\\')) return text;
  const encoded = text.replace(/\\x([0-9a-f]{2})|\\(.)|%/g, (_, hex?: string, char?: string): string => {
    if (hex !== undefined) return `%${hex}`;
    return char === undefined ? '%25' : ({ n: '\n', r: '\r', t: '\t', a: '\x07', b: '\b' }[char] ?? char);
  });
  try {
    return decodeURIComponent(encoded);
  } catch {
    return text;
  }
}

function parseArguments(line: string, offset: number): string[] {
  ARGUMENT.lastIndex = offset;
  const first = ARGUMENT.exec(line);
  if (!first) return [];
  const args = [first[1]];
  while (ARGUMENT.lastIndex < line.length) {
    const match = ARGUMENT.exec(line);
    if (!match) break;
    args.push(match[1]);
  }
  return args;
}

/** Whether SET has `option` among the arguments after its key and value. */
function hasOption(args: string[], option: string): boolean {
  return args.some((arg, index) => index > 1 && arg.toUpperCase() === option);
}

/** Emits a row for each key of a command. A key outside `mainDatabase` is prefixed with its database. */
function createReader(sink: RowSink, mainDatabase: string): RowReader {
  const expiries = new RedisExpiries();
  return createLineParser(sink, (line) => {
    const entry = ENTRY.exec(line);
    if (!entry) return /^\+?OK$/.test(line);
    const [head, time, database = '0', client = '', name] = entry;
    const command = COMMAND_NAMES.get(name) ?? name.toUpperCase();
    const args = parseArguments(line, head.length);
    const prefix = database === mainDatabase ? '' : `[${database}] `;
    const operationName = command === 'SET' && hasOption(args, 'XX') ? 'SET XX' : command;
    const stride = KEY_STRIDES.get(command) ?? args.length + 1;
    for (let index = 0; index === 0 || index < args.length; index += stride) {
      const key =
        index < args.length && command !== 'FLUSHDB' && command !== 'FLUSHALL'
          ? prefix + unescapeArgument(args[index])
          : '';
      const cells = [time, database, client, operationName, key];
      if (expiries.takeExpired(database, key, time)) sink.addSideEffect?.('delete', cells);
      expiries.apply(database, key, time, command, args);
      sink.row(cells);
      if (command === 'GETDEL') sink.addSideEffect?.('delete', cells);
      if ((command === 'RENAME' || command === 'RENAMENX') && args.length > 1) {
        const newKey = prefix + unescapeArgument(args[1]);
        expiries.rename(database, key, newKey);
        sink.addSideEffect?.('write', cells.with(4, newKey));
      }
    }
    return true;
  });
}

export const detectRedisMonitor: FormatDetector = (start) => {
  if (getMatchRatio(start.content, (line) => ENTRY.test(line)) < 0.5) return undefined;
  const entries = start.content.map((line) => ENTRY.exec(line)).filter((entry) => entry !== null);
  const firstLookup = entries.find((entry) => REDIS_OPERATIONS.get(entry[4].toUpperCase()) === 'lookup');
  const mainDatabase = (firstLookup ?? entries[0])[2] ?? '0';
  return withSample(start, {
    format: 'the output of Redis MONITOR',
    header: COLUMNS,
    width: COLUMNS.length,
    keyColumn: COLUMNS.indexOf('key'),
    operations: {
      column: COLUMNS.indexOf('command'),
      namespaceColumn: COLUMNS.indexOf('database'),
      classify: (command) => REDIS_OPERATIONS.get(command) ?? (command === 'SET XX' ? 'update' : 'ignored'),
    },
    open: (sink) => createReader(sink, mainDatabase),
  });
};
