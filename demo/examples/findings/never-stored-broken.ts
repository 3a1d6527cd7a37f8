// Whether the words can spell a text. They cannot.

const WORDS = ['a', 'aa', 'aaa'];

const memo = new Map<string, boolean>();

function canSpell(text: string): boolean {
  if (text === '') return true;
  if (memo.has(text)) return memo.get(text) as boolean;
  for (const word of WORDS) {
    if (text.startsWith(word) && canSpell(text.slice(word.length))) {
      memo.set(text, true);
      return true;
    }
  }
  // The bug: the `false` result is not stored.
  return false;
}

console.log(canSpell('aaaaaaaaaab'));
