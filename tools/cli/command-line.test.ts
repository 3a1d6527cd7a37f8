import { expect, test } from 'vitest';
import { parseCommand } from './command-line.js';
import { HELP } from './help.js';

const parse = (line) => parseCommand(line.split(' '));

test.each([
  ['run a.js -abc --help x --trace t', { script: 'a.js', args: ['-abc', '--help', 'x'], trace: 't' }],
  ['run --html=a=b.html a.js --json', { html: 'a=b.html', args: ['--json'] }],
  ['run a.js 1 -- --trace t --', { args: ['1', '--trace', 't', '--'], trace: undefined }],
  ['run -- -a.js --verify', { script: '-a.js', args: ['--verify'], verify: false }],
  ['run --verify a.js --max-events 1,000', { script: 'a.js', verify: true, maxEvents: 1000 }],
  ['run a.js --trace t', { redaction: { anonymize: false, maskCredentials: true } }],
  ['run a.js --html h --anonymize', { args: [], redaction: { anonymize: true } }],
  ['report a --json --no-mask', { redaction: { maskCredentials: false } }],
  ['run a.js --port 80 --open', { open: true, port: 80, args: [] }],
  ['run --open --port=0 a.js', { open: true, port: undefined }],
  [
    'run a.js --port 80 --watch -- --open',
    { open: false, watch: false, args: ['--port', '80', '--watch', '--open'] },
  ],
  ['run --watch --open a.js -- --port 80', { watch: true, port: undefined, args: ['--port', '80'] }],
  ['run --help', { name: 'help' }],
  ['report a --version', { name: 'version' }],
  ['report - --column 2 --no-header', { file: '-', log: { column: 2, header: false } }],
  ['report --check --column req.url', { file: undefined, check: true, log: { column: 'req.url' } }],
])('%s', (line, command) => expect(parse(line)).toMatchObject(command));

test.each([
  ['a.js', 'Unknown command "a.js"'],
  ['run', 'run requires a script'],
  ['run --jsno a.js', 'Unknown option --jsno'],
  ['run --port 80 a.js', '--port is the port of the live panel, so it needs --open'],
  ['run --open --port 65536 a.js', '--port must be an integer from 1 to 65,535; got "65536"'],
  ['run a.js --trace', '--trace requires a file'],
  ['report a --html --json', '--html requires a file'],
  ['report a --json=no', '--json takes no value'],
  ['report a --html b --html c', 'twice'],
  ['report a --anonymize', '--anonymize applies to an export, so it needs --html or --json'],
  ['run a.js --trace t --anonymize --no-mask', 'not both'],
  ['report a b', 'use --against'],
  ['report --against -', 'cannot both be'],
  ['report a --size 1.5', '--size must be an integer ≥ 1; got "1.5"'],
])('%s is rejected', (line, message) => expect(() => parse(line)).toThrow(message));

test('the help fits 80 columns', () => {
  expect(HELP.split('\n').filter((line) => line.length > 80)).toEqual([]);
});
