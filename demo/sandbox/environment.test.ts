import { expect, test, vi } from 'vitest';
import { runProgram } from '../examples/fixtures/analyze-example.js';

const ADD = 'const add = (text) => String(text).trim().split(/\\s+/).reduce((sum, n) => sum + Number(n), 0);';

test.each([
  "console.log(add(require('fs').readFileSync(0)))",
  "import fs from 'node:fs'; fs.writeSync(process.stdout.fd, add(fs.readFileSync('/dev/stdin', 'utf8')) + '\\n')",
  "require('fs').readFile(require('path').join(__dirname, 'input.txt'), 'utf8', (error, text) => console.log(add(text)))",
  "import { readFile } from 'fs/promises'; console.log(add(await readFile(new URL('./in.txt', import.meta.url))))",
  "let text = ''; process.stdin.resume(); process.stdin.on('data', (d) => text += d).on('end', () => process.stdout.write(String(add(text))))",
  "let text = ''; for await (const chunk of process.stdin) text += chunk; console.log(add(text))",
  "const lines = []; require('readline').createInterface({ input: process.stdin }).on('line', (l) => lines.push(l)).on('close', () => console.log(add(lines.join(' '))))",
  "let sum = 0; for await (const line of require('readline').createInterface({ input: require('fs').createReadStream('in.txt') })) sum += add(line); console.log(sum)",
  "const reader = require('readline/promises').createInterface(process.stdin); console.log(add(await reader.question('')) + add(await reader.question('')))",
  "const out = require('fs').createWriteStream(process.env.OUTPUT_PATH); if (require.main === module) out.write('6\\n'); out.end()",
])('a script reads its input and prints: %s', async (source) => {
  const run = await runProgram(ADD + source, { input: '1 2\r\n3\r\n' });
  expect(run.error).toBeUndefined();
  await vi.waitFor(() => expect(run.output).toBe('6'));
});

test('a file that was written is read back, and a missing one says where to paste it', async () => {
  const { output, error } = await runProgram(`const fs = require('fs');
    fs.writeFileSync('./a.json', '[1]');
    console.log(fs.readFileSync('a.json', 'utf8'), fs.existsSync('b.json'));
    fs.readFileSync('b.json');`);
  expect(output).toBe('[1] false');
  expect(error).toMatchObject({
    code: 'ENOENT',
    message: expect.stringContaining("'b.json'. Paste its text under Input"),
  });
});

test('the console formats as in Node', async () => {
  const { output } = await runProgram(`
    console.log('%d%%', 5, new Map([[1, { a: 2n }]]));
    process.stdout.write('a'); process.stdout.write('b'); console.log('c');
    console.group('g'); console.count(); console.groupEnd();
    console.assert(false, 'n is', 1);
    console.table([[0, 10], [200, 3]]);`);
  expect(output.split('\n')).toEqual([
    '5% Map(1) { 1 => { a: 2n } }',
    'abc',
    'g',
    '  default: 1',
    'Assertion failed: n is 1',
    '(index) │ 0   │ 1',
    '0       │ 0   │ 10',
    '1       │ 200 │ 3',
  ]);
});

test('process.exit cancels the timers', async () => {
  const run = await runProgram(
    "setInterval(() => console.log('late'), 0).unref(); process.exit(2); console.log('after')",
  );
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect(run).toMatchObject({ output: '', error: { exitCode: 2 } });
});

test.each(['express', './helper.js', 'constructor', 'lodash/absent'])(
  'the module %s is reported as missing',
  async (name) => {
    const { error } = await runProgram(`require('${name}')`);
    expect(error.message).toContain(`Cannot find module '${name}'. The playground has lru-lens, lodash,`);
  },
);
