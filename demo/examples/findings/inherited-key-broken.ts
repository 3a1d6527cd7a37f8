// Capitalizes each word of a heading.

// The bug: {} inherits keys such as "constructor" from Object.prototype.
const titles: Record<string, string> = {};

function capitalize(word: string): string {
  if (word in titles) return titles[word];
  titles[word] = word[0].toUpperCase() + word.slice(1);
  return titles[word];
}

const words = 'the class and the constructor'.split(' ');
console.log(words.map((word) => capitalize(word)).join(' '));
