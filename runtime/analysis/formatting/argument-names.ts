/** Formats `argument 2` or `arguments 1 and 3`; with known `parameters`, `argument 2 (capacity)`. */
export function formatArgumentNames(numbers: number[], parameters: string[] = [], noun = 'argument'): string {
  const named = numbers.map((number) =>
    parameters[number - 1] ? `${number} (${parameters[number - 1]})` : `${number}`,
  );
  return `${noun}${numbers.length === 1 ? '' : 's'} ${new Intl.ListFormat('en').format(named)}`;
}
