import * as T from "./tokens.js";

/** A loop is short, and the search for its parts must not make a long text slow. */
const REACH = 60;

/** The tokens outside brackets from a place to the end of its item, which a comma before `...` does not end. */
function itemFrom(tokens: readonly T.Token[], from: number): number[] {
  const places: number[] = [];
  let depth = 0;
  for (let place = from; place < Math.min(tokens.length, from + REACH); place++) {
    const token = tokens[place];
    if (T.is(token, T.Opener)) depth += 1;
    else if (T.is(token, T.Closer)) depth -= 1;
    const isNearDots = isEllipsis(tokens[place - 1]) || isEllipsis(tokens[place + 1]);
    const ends =
      [T.Semicolon, T.Keyword, T.Relation].some((type) => T.is(token, type)) || (T.is(token, T.Comma) && !isNearDots);
    if (depth < 0 || token.spacing === "line" || (depth === 0 && ends)) break;
    if (depth === 0) places.push(place);
  }
  return places;
}

function isEllipsis(token: T.Token | undefined): boolean {
  return token?.image === "..." || token?.image === "…";
}

/** Whether the tokens from here read `1, 2, ...`. */
function countsByOne(tokens: readonly T.Token[], from: number): boolean {
  const [first, comma, second, another, dots] = tokens.slice(from, from + 5);
  return (
    isEllipsis(dots) &&
    T.is(comma, T.Comma) &&
    T.is(another, T.Comma) &&
    Number(second.image) === Number(first.image) + 1
  );
}

/** Whether the word at a place stands in square brackets earlier on its line. */
function isSubscript(tokens: readonly T.Token[], place: number): boolean {
  let depth = 0;
  for (let at = place - 1; at >= Math.max(0, place - 10 * REACH) && tokens[at + 1].spacing !== "line"; at--) {
    if (T.is(tokens[at], T.CloseSquare)) depth += 1;
    else if (T.is(tokens[at], T.OpenSquare)) depth -= 1;
    else if (depth > 0 && tokens[at].image === tokens[place].image) return true;
  }
  return false;
}

/**
 * Gives the spelling `for i in 1..n` to the loops of papers and other languages: `for i = 1:n`, `for i in 1, ..., n`, and
 * `, i = 1..n` after something that i indexes. Each has a range, and so could be nothing else.
 */
export function markLoops(tokens: T.Token[]): T.Token[] {
  const idle = new Set<T.Token>();
  let hasFor = false;
  tokens.forEach((token, place) => {
    if (token.tokenType === T.For) hasFor = true;
    else if (token.spacing === "line" && !T.is(tokens[place - 1], T.Comma) && !T.is(tokens[place - 1], T.For))
      hasFor = false;
    if (token.tokenType !== T.Word) return;
    const [lead, link] = [tokens[place - 1], tokens[place + 1]];
    const isLinked = link?.image === "=" || T.is(link, T.In) || T.isWord(link, "in");
    if (!isLinked || !(T.is(lead, T.For) || T.is(lead, T.Comma))) return;
    const second = countsByOne(tokens, place + 2) ? tokens.slice(place + 3, place + 5) : [];
    const item = itemFrom(tokens, place + 2 + second.length);
    // `for i in n: x[i] >= 0` is a clause in the wrong place.
    if (T.is(tokens[(item.at(-1) ?? place) + 1], T.Relation)) return;
    const marks = item.filter((at) => T.is(tokens[at], T.Dots) || T.is(tokens[at], T.Colon) || isEllipsis(tokens[at]));
    const isKnownForm = hasFor && link.image !== "=";
    if (marks.length !== 1 || !(T.is(lead, T.For) || isKnownForm || isSubscript(tokens, place))) return;
    // The grammar takes a second `for` in place of a comma.
    if (!isKnownForm) T.retag(lead, T.For);
    hasFor = true;
    T.retag(link, T.In);
    T.retag(tokens[marks[0]], T.Dots);
    for (const token of second) idle.add(token);
    for (const beside of [tokens[marks[0] - 1], tokens[marks[0] + 1]]) if (T.is(beside, T.Comma)) idle.add(beside);
  });
  return idle.size === 0 ? tokens : tokens.filter((token) => !idle.has(token));
}
