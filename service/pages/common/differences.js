// Which parts of two texts differ: whole words, or just the letters of a typo. Case does not count.

const TOKEN = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{N}\p{M}]+|\s+|[^]/gu;
const LETTER = /\P{M}\p{M}*|\p{M}+/gu;
// Beyond these, a cheaper comparison keeps the next pair from being late.
const MOST_TABLE_CELLS = 250_000;
const MOST_TYPO_CANDIDATES = 40;

/** Each text as a list of `{text, differs}`. */
export function differences(left, right) {
  const sides = [left, right].map(tokenize);
  const [a, b] = sides.map((tokens) => tokens.filter((token) => token.key));
  if (a.length * b.length <= MOST_TABLE_CELLS) matchInOrder(a, b);
  else matchAnywhere(a, b);
  const unmatched = [a, b].map((words) => words.filter((word) => word.differs));
  const few = unmatched.every((words) => words.length <= MOST_TYPO_CANDIDATES);
  return sides.map((tokens, side) => joined(tokens.flatMap((each) => narrowed(each, few ? unmatched[1 - side] : []))));
}

function tokenize(text) {
  return (text.match(TOKEN) ?? []).map((token) => {
    const key = token.trim().toLowerCase();
    return { text: token, key, differs: key !== "" };
  });
}

/** Match the words of a longest common subsequence. */
function matchInOrder(a, b) {
  const longest = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      longest[i][j] = a[i].key === b[j].key ? longest[i + 1][j + 1] + 1 : Math.max(longest[i + 1][j], longest[i][j + 1]);
    }
  }
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i].key === b[j].key) a[i++].differs = b[j++].differs = false;
    else if (longest[i + 1][j] >= longest[i][j + 1]) i++;
    else j++;
  }
}

function matchAnywhere(a, b) {
  for (const [words, others] of [[a, b], [b, a]]) {
    const keys = new Set(others.map((other) => other.key));
    for (const word of words) word.differs = !keys.has(word.key);
  }
}

/** If the word starts and ends much like another, only its middle differs. */
function narrowed(word, others) {
  if (!word.differs) return [word];
  const letters = word.text.match(LETTER);
  for (const other of others) {
    const theirs = other.text.match(LETTER);
    const head = sharedStart(letters, theirs);
    const tail = sharedStart(letters.slice(head).reverse(), theirs.slice(head).reverse());
    if (other.key === word.key || 2 * (head + tail) <= Math.max(letters.length, theirs.length)) continue;
    const cuts = [0, head, letters.length - tail, letters.length];
    return [0, 1, 2].map((at) => ({ text: letters.slice(cuts[at], cuts[at + 1]).join(""), differs: at === 1 }));
  }
  return [word];
}

function sharedStart(a, b) {
  const first = a.findIndex((letter, at) => letter.toLowerCase() !== b[at]?.toLowerCase());
  return first < 0 ? a.length : first;
}

/** Join neighbours of a kind, and differing words across the space between them. */
function joined(pieces) {
  const parts = [];
  pieces.forEach((piece, at) => {
    const last = parts.at(-1);
    const differs = piece.differs || Boolean(piece.key === "" && last?.differs && pieces[at + 1]?.differs);
    if (last?.differs === differs) last.text += piece.text;
    else if (piece.text) parts.push({ text: piece.text, differs });
  });
  return parts;
}
