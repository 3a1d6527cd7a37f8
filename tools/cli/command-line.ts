import type { AccessLogOptions, SerializeOptions } from '../../runtime/trace/index.js';

export interface RunCommand {
  name: 'run';
  script: string;
  args: string[];
  trace: string | undefined;
  html: string | undefined;
  redaction: SerializeOptions;
  verify: boolean;
  maxEvents: number;
  open: boolean;
  /** The panel's port. Undefined for any free one. */
  port: number | undefined;
  watch: boolean;
}

export interface ReportCommand {
  name: 'report';
  /** Undefined if none was named. Like `-`, that is standard input. */
  file: string | undefined;
  against: string | undefined;
  html: string | undefined;
  redaction: SerializeOptions;
  json: boolean;
  check: boolean;
  size: number | undefined;
  log: AccessLogOptions;
}

export type Command = RunCommand | ReportCommand | { name: 'help' } | { name: 'version' };

const REDACTION_OPTIONS = { '--anonymize': '', '--no-mask': '' };

/** A description of each option's value, or '' for a flag. */
const OPTIONS: Record<'run' | 'report', Record<string, string>> = {
  run: {
    '--open': '',
    '--port': 'a number',
    '--watch': '',
    '--trace': 'a file',
    '--html': 'a file',
    '--verify': '',
    '--max-events': 'a number',
    ...REDACTION_OPTIONS,
  },
  report: {
    '--against': 'a file',
    '--html': 'a file',
    '--json': '',
    '--check': '',
    '--size': 'a number',
    '--column': 'a name or an index',
    '--delimiter': 'a character',
    '--header': '',
    '--no-header': '',
    '--whole-line': '',
    '--all-rows': '',
    ...REDACTION_OPTIONS,
  },
};

const INFO_OPTIONS = new Map<string, 'help' | 'version'>([
  ['--help', 'help'],
  ['-h', 'help'],
  ['--version', 'version'],
  ['-v', 'version'],
]);

const DEFAULT_MAX_EVENTS = 2_000_000;
/** The limit is checked per batch, and the events recorded past it must still fit in a trace file. */
const MAX_EVENTS = 15_000_000;
const MAX_PORT = 65_535;

interface Parsed {
  options: Map<string, string>;
  rest: string[];
  infoCommand?: 'help' | 'version';
}

/** Whether an option of `run` belongs to the script when it follows it. Many scripts have these two themselves. */
function isScriptOption(name: string, args: string[]): boolean {
  const hasOpen = args.find((arg) => arg === '--open' || arg === '--') === '--open';
  return name === '--watch' || (name === '--port' && !hasOpen);
}

/** Node's parseArgs would split the script's own `-abc`, and does not preserve unknown options. */
function parse(command: 'run' | 'report', args: string[]): Parsed {
  const known = OPTIONS[command];
  const parsed: Parsed = { options: new Map(), rest: [] };
  for (let index = 0; index < args.length; index++) {
    const arg = args[index];
    if (arg === '--') return { ...parsed, rest: [...parsed.rest, ...args.slice(index + 1)] };
    const [name, inline] = arg.split(/=(.*)/s);
    const isAfterScript = command === 'run' && parsed.rest.length > 0;
    if (Object.hasOwn(known, name) && !(isAfterScript && isScriptOption(name, args))) {
      const value = inline ?? (known[name] && args[++index]);
      if (known[name] && (!value || (inline === undefined && value.startsWith('--'))))
        throw new Error(`${name} requires ${known[name]}`);
      if (!known[name] && inline !== undefined) throw new Error(`${name} takes no value`);
      if (parsed.options.has(name) && known[name]) throw new Error(`${name} was specified twice`);
      parsed.options.set(name, value);
    } else if (!/^-./.test(arg) || isAfterScript) parsed.rest.push(arg);
    else if (INFO_OPTIONS.has(arg)) return { ...parsed, infoCommand: INFO_OPTIONS.get(arg) };
    else
      throw new Error(
        `Unknown option ${name}. The options of ${command} are ${Object.keys(known).join(', ')}`,
      );
  }
  return parsed;
}

function parsePositiveInteger(
  { options }: Parsed,
  name: string,
  max = Number.MAX_SAFE_INTEGER,
): number | undefined {
  const text = options.get(name);
  if (text === undefined) return undefined;
  const number = /^\d+([,_]\d{3})*$/.test(text) ? Number(text.replace(/\D/g, '')) : 0;
  if (number >= 1 && number <= max) return number;
  const range = max === Number.MAX_SAFE_INTEGER ? '≥ 1' : `from 1 to ${max.toLocaleString('en-US')}`;
  throw new Error(`${name} must be an integer ${range}; got ${JSON.stringify(text)}`);
}

/** @param outputs The options that name an export, one of which the redaction options need. */
function parseRedaction({ options }: Parsed, outputs: string[]): SerializeOptions {
  const redactionFlags = Object.keys(REDACTION_OPTIONS).filter((name) => options.has(name));
  if (redactionFlags.length > 1) throw new Error('Pass --anonymize or --no-mask, not both');
  if (redactionFlags.length > 0 && !outputs.some((name) => options.has(name)))
    throw new Error(`${redactionFlags[0]} applies to an export, so it needs ${outputs.join(' or ')}`);
  return { anonymize: options.has('--anonymize'), maskCredentials: !options.has('--no-mask') };
}

function toRun(parsed: Parsed): RunCommand {
  const { options } = parsed;
  const [script, ...args] = parsed.rest;
  if (!script) throw new Error('run requires a script, for example: lru-lens run solution.js');
  if (options.has('--port') && !options.has('--open'))
    throw new Error('--port is the port of the live panel, so it needs --open');
  return {
    name: 'run',
    script,
    args,
    trace: options.get('--trace'),
    html: options.get('--html'),
    redaction: parseRedaction(parsed, ['--trace', '--html']),
    verify: options.has('--verify'),
    maxEvents: parsePositiveInteger(parsed, '--max-events', MAX_EVENTS) ?? DEFAULT_MAX_EVENTS,
    open: options.has('--open'),
    port: options.get('--port') === '0' ? undefined : parsePositiveInteger(parsed, '--port', MAX_PORT),
    watch: options.has('--watch'),
  };
}

function toReport(parsed: Parsed): ReportCommand {
  const { options, rest } = parsed;
  if (rest.length > 1)
    throw new Error(`report takes one file; got ${rest.length}. To compare two, use --against`);
  const [against, column, delimiter] = ['--against', '--column', '--delimiter'].map((name) =>
    options.get(name),
  );
  if (against === '-' && (rest[0] ?? '-') === '-')
    throw new Error('FILE and --against cannot both be standard input');
  if (options.has('--header') && options.has('--no-header'))
    throw new Error('Pass --header or --no-header, not both');
  return {
    name: 'report',
    file: rest[0],
    against,
    html: options.get('--html'),
    redaction: parseRedaction(parsed, ['--html', '--json']),
    json: options.has('--json'),
    check: options.has('--check'),
    size: parsePositiveInteger(parsed, '--size'),
    log: {
      column: /^\d+$/.test(column ?? '') ? Number(column) : column,
      delimiter: delimiter === '\\t' ? '\t' : delimiter,
      header: options.has('--no-header') ? false : options.has('--header') || undefined,
      wholeLine: options.has('--whole-line'),
      allRows: options.has('--all-rows'),
    },
  };
}

export function parseCommand([name, ...args]: string[]): Command {
  if (name === undefined || name === 'help') return { name: 'help' };
  const infoCommand = INFO_OPTIONS.get(name);
  if (infoCommand) return { name: infoCommand };
  if (name !== 'run' && name !== 'report') {
    throw new Error(`Unknown command ${JSON.stringify(name)}. Use run or report, or see --help`);
  }
  const parsed = parse(name, args);
  if (parsed.infoCommand) return { name: parsed.infoCommand };
  return name === 'run' ? toRun(parsed) : toReport(parsed);
}
