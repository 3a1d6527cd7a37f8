import { expect, test } from 'vitest';
import { findUnrepeatableReason } from './repeatability.js';

const findReason = (source) => findUnrepeatableReason(new Function(`return ${source}`)());

test.each([
  [
    '(name) => { started.add(name); return imports[name].filter((other) => !started.has(other)); }',
    'started',
  ],
  ['function (i, seen) { if (seen[i]) return 0; seen[i] = true; return 1; }', 'seen'],
  ['function (i) { this.grid[i][order[i]] = 0; return this.grid[i].length; }', 'this.grid'],
  ['(name) => ({ name, id: nextId++ })', 'nextId'],
  [`(name) => \`\${name}-\${++count}\``, 'count'],
  ['function () { return queue.shift(); }', 'queue'],
  ['(user) => COLORS[Math.floor(Math.random() * 8)]', 'Math.random'],
])('%s cannot be repeated because of %s', (source, name) => {
  expect(findReason(source)).toContain(name);
});

test.each([
  '(n) => n * rate',
  '(n) => { calls++; stats.calls += 1; log.push(n); return n * rate; }',
  '(n) => { let total = 0, rows = []; while (n--) { total += n; rows.push(total); } return rows; }',
  '(n, limit = 5) => { n = Math.min(n, limit); return n; }',
  '(rows) => { for (const { cells } of rows) cells.push(cells.length); return rate; }',
  '(n) => { /* seen.add(n) */ return seen.has(n) ? "seen.add(n)" : rate === n; }',
  '(rows) => rows.reduce((groups, row) => { groups[row.id] = row; return groups; }, {})',
  '(rows) => rows.map(row => { row.total = row.price * rate; return row; })',
])('%s can be repeated', (source) => {
  expect(findReason(source)).toBeUndefined();
});
