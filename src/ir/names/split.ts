import type { Name } from "../../parser/syntax.js";

/** Longer names are never split, which bounds the search. */
const LONGEST_SPLIT = 64;

/** Up to two ways to cut `word` into pieces that all pass `accepts`. */
export function findSplits(word: string, accepts: (piece: string, isLast: boolean) => boolean): string[][] {
  if (word.length > LONGEST_SPLIT) return [];
  const ways: string[][][] = [];
  ways[word.length] = [[]];
  for (let start = word.length - 1; start >= 0; start--) {
    ways[start] = [];
    for (let end = word.length; end > start; end--) {
      const piece = word.slice(start, end);
      if (ways[end].length === 0 || !accepts(piece, end === word.length)) continue;
      ways[start] = [...ways[start], ...ways[end].map((rest) => [piece, ...rest])].slice(0, 2);
    }
  }
  return ways[0];
}

/** A name node for each piece. Where the lexer has normalized the spelling, all pieces share the whole span. */
export function piecesOf({ name, span }: Name, pieces: readonly string[]): Name[] {
  let start = span.start;
  return pieces.map((piece) => {
    const own =
      span.end - span.start === name.length ? { source: span.source, start, end: (start += piece.length) } : span;
    return { kind: "name", name: piece, span: own };
  });
}
