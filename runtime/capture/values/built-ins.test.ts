import { expect, test } from 'vitest';
import { formatCopyText } from '../../devtools/commands/copy-text.js';
import { memoize } from '../../index.js';
import { findings, recordTrace } from '../../trace/index.js';
import { compareValues } from './compare.js';
import { computeContentDigest } from './digest.js';
import { inspectValue, resolveAccessor } from './members.js';
import { previewValue } from './preview.js';

const TEMPORAL_VALUES = [
  ['Instant', '2027-01-02T03:04:05.000000006Z', '2027-01-02T03:04:05.000000007Z'],
  ['ZonedDateTime', '2027-01-02T03:04:00+01:00[Europe/Oslo]', '2027-01-02T03:04:00+01:00[Europe/Rome]'],
  ['PlainDateTime', '2027-01-02T03:04:00', '2027-01-02T03:04:01'],
  ['PlainDate', '2027-01-02', '2027-01-02[u-ca=gregory]'],
  ['PlainTime', '03:04:00', '03:04:00.001'],
  ['PlainYearMonth', '2027-01', '2027-02'],
  ['PlainMonthDay', '01-02', '01-03'],
  ['Duration', 'PT1H', 'PT60M'],
];

function expectComparisonByContent(create, first, second) {
  expect(previewValue(create(first))).not.toBe(previewValue(create(second)));
  expect(compareValues(create(first), create(first))).toBe('same');
  expect(compareValues(create(first), create(second))).toBe('different');
  expect(new Set([first, first, second].map((input) => computeContentDigest(create(input)))).size).toBe(2);
}

test.each(TEMPORAL_VALUES)(
  'Temporal.%s is previewed, compared and copied by value',
  (type, text, otherText) => {
    const value = Temporal[type].from(text);
    expect(previewValue(value)).toBe(`${type} {"${text}"}`);
    expectComparisonByContent(Temporal[type].from, text, otherText);
    expect(formatCopyText([value])).toEqual({ text: `Temporal.${type}.from("${text}")`, complete: true });
    const { members } = inspectValue(value, 0);
    expect(members.length).toBeGreaterThan(1);
    for (const { name, preview, step, locked } of members) {
      expect([preview, resolveAccessor(value, [step]).value]).toEqual([
        previewValue(value[name]),
        value[name],
      ]);
      expect(locked).toBeDefined();
    }
  },
);

test('durations with the same ISO 8601 text and different fields are different', () => {
  const duration = Temporal.Duration.from({ milliseconds: 1500 });
  expectComparisonByContent(Temporal.Duration.from, duration, 'PT1.5S');
  expect(previewValue(duration)).toBe('Duration {milliseconds: 1500}');
  expect(formatCopyText([duration]).text).toBe('Temporal.Duration.from({"milliseconds":1500})');
});

test('only equal dates are a fresh argument', () => {
  const findKinds = (getDay) => {
    const addDay = memoize((date) => date.add({ days: 1 }), { name: 'addDay' });
    const recording = recordTrace(addDay);
    for (let day = 1; day <= 28; day++) addDay(new Temporal.PlainDate(2027, 1, getDay(day)));
    return findings(recording.stop()).map(({ kind }) => kind);
  };
  expect([findKinds((day) => day), findKinds(() => 1)]).toEqual([[], ['fresh-argument']]);
});

function createFormData(value) {
  const form = new FormData();
  for (const item of [value, 'last']) form.append('item', item);
  return form;
}

test.each([
  ['Headers {accept: "en"}', (accept) => new Headers({ accept })],
  ['FormData {item: "en", item: "last"}', createFormData],
  ['NumberFormat {locale: "en", ', (locale) => new Intl.NumberFormat(locale)],
  ['DateTimeFormat {locale: "en", ', (locale) => new Intl.DateTimeFormat(locale)],
  ['Collator {locale: "en", ', (locale) => new Intl.Collator(locale)],
  ['PluralRules {locale: "en", ', (locale) => new Intl.PluralRules(locale)],
])('%s shows its internal state', (preview, create) => {
  expect(previewValue(create('en')).slice(0, preview.length)).toBe(preview);
  expectComparisonByContent(create, 'en', 'de');
});

test('a DataView and a SharedArrayBuffer compare by the bytes that they cover', () => {
  const createView = (...bytes) => new DataView(Uint8Array.from(bytes).buffer, 1);
  expect(previewValue(createView(0, 1, 2))).toBe('DataView(2)');
  expect(compareValues(createView(0, 1), createView(9, 1))).toBe('same');
  expect(compareValues(createView(0, 1), createView(0, 2))).toBe('different');
  expect(previewValue(new SharedArrayBuffer(4))).toBe('SharedArrayBuffer(4)');
});

class Money {
  currency = 'EUR';
  #amount;
  constructor(amount) {
    this.#amount = amount;
  }
  getAmount() {
    return this.#amount;
  }
}

test.each([
  ['Money {currency: "EUR", …}', (amount) => new Money(amount)],
  ['Object {own: 1, …}', (inherited) => Object.assign(Object.create({ inherited }), { own: 1 })],
  ['Response {status: 200, url: "", …}', (body) => new Response(`${body}`)],
  [
    'Request {method: "POST", url: "https://a.test/", …}',
    (body) => new Request('https://a.test', { method: 'POST', body }),
  ],
  ['Array Iterator {…}', (item) => [item].values()],
])('%s has hidden state, so two of them are never reported as equal', (preview, create) => {
  expect(previewValue(create(1))).toBe(preview);
  expect(compareValues(create(1), create(2))).toBe('unknown');
  expect(computeContentDigest({ value: create(1) })).not.toBe(computeContentDigest({ value: create(2) }));
});

test("an application class with a built-in's name is read by its properties", () => {
  class Duration {
    seconds = 1;
  }
  expect(previewValue(new Duration())).toBe('Duration {seconds: 1}');
});
