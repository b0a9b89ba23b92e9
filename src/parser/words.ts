import { opensLoop } from "./lookahead.js";
import * as T from "./tokens.js";

function startsStatement(previous: T.Token | undefined, token: T.Token): boolean {
  if (!previous || T.is(previous, T.Semicolon) || T.is(previous, T.SubjectTo)) return true;
  return token.spacing === "line" && (T.is(previous, T.EndsValue) || T.is(previous, T.Bars) || T.is(previous, T.Bar));
}

/** Whether the rest of the line has a name as a whole side, and so could declare it, as `var(a + 1) <= x` does. */
function couldDeclare(tokens: readonly T.Token[], from: number): boolean {
  let depth = 0;
  for (let place = from + 1; place < tokens.length && tokens[place].spacing !== "line"; place++) {
    const token = tokens[place];
    if (T.is(token, T.Opener)) depth += 1;
    else if (T.is(token, T.Closer)) depth -= 1;
    if (depth === 1 && T.is(token, T.Comma)) return false;
    if (depth > 0 || !T.is(token, T.Relation)) continue;
    const after = tokens[place + 2];
    const isWhole = !after || after.spacing === "line" || T.is(after, T.Relation) || /^[[;]$/.test(after.image);
    return T.is(tokens[place + 1], T.Word) && (isWhole || T.is(after, T.Heading));
  }
  return false;
}

/** `var(R w)` is the variance. */
function isVarianceCall(tokens: readonly T.Token[], place: number): boolean {
  const next = tokens[place + 1];
  if (!T.is(next, T.OpenRound) || next.spacing !== "none") return false;
  return !startsStatement(tokens[place - 1], tokens[place]) || !couldDeclare(tokens, place);
}

function standsAlone(tokens: readonly T.Token[], place: number): boolean {
  const next = tokens[place + 1];
  const isLast = !next || T.is(next, T.Semicolon) || T.is(next, T.Heading);
  return (
    startsStatement(tokens[place - 1], tokens[place]) && (isLast || (next.spacing === "line" && !T.is(next, T.Infix)))
  );
}

/** Gives their kinds to the words whose meaning shows in their neighbours alone. None of them is reserved. */
export function markWords(tokens: T.Token[]): T.Token[] {
  const nonconvex: number[] = [];
  const fillers = new Set<T.Token>();
  tokens.forEach((token, place) => {
    if (token.tokenType === T.Var && isVarianceCall(tokens, place)) T.retag(token, T.Word);
    if (token.tokenType !== T.Word) return;
    if (token.image === "nonconvex") nonconvex.push(place);
    else if (token.image === "forall" && opensLoop(tokens, place + 1)) T.retag(token, T.For);
    else if (T.is(tokens[place - 1], T.For) && /^(all|each|every)$/.test(token.image) && !opensLoop(tokens, place))
      fillers.add(token);
  });
  // A text that uses the word in any other way has it as a name.
  if (nonconvex.every((place) => standsAlone(tokens, place)))
    for (const place of nonconvex) T.retag(tokens[place], T.Nonconvex);
  return fillers.size === 0 ? tokens : tokens.filter((token) => !fillers.has(token));
}
