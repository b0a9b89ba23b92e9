import type { TokenType } from "chevrotain";
import { LIMITS } from "../diagnostics/limits.js";
import { orderOf } from "./lexer.js";
import { opensStatement } from "./lookahead.js";
import * as T from "./tokens.js";

interface Open extends T.Contents {
  readonly token: T.Token;
  readonly place: number;
}

const OPENER_OF = new Map<TokenType, TokenType>([
  [T.CloseRound, T.OpenRound],
  [T.CloseSquare, T.OpenSquare],
  [T.CloseNorm, T.OpenNorm],
  [T.CloseAbs, T.OpenAbs],
  [T.CloseBrace, T.OpenBrace],
  [T.CloseAngle, T.OpenAngle],
]);

/** How many unclosed brackets a closing bracket may pass on the way to its partner. */
const REACH = 4;

/** Bars close the norm or the absolute value that is open if a value has just ended, unless they lean on the value that follows. */
function barsKind(tokens: readonly T.Token[], place: number, open: readonly Open[]): TokenType {
  const [previous, bars, next] = [tokens[place - 1], tokens[place], tokens[place + 1]];
  if (orderOf(bars) !== undefined) return T.CloseNorm;
  const [opens, closes] = bars.tokenType === T.Bar ? [T.OpenAbs, T.CloseAbs] : [T.OpenNorm, T.CloseNorm];
  const norm = open.slice(-REACH).findLast(({ token }) => token.tokenType === opens);
  const isInnermost = norm !== undefined && norm === open.at(-1);
  const valueFollows = T.is(next, T.StartsValue) || T.is(next, T.Sign) || T.is(next, T.Bars) || T.is(next, T.Bar);
  if (!T.is(previous, T.EndsValue)) return isInnermost && !valueFollows ? closes : opens;
  if (!norm) {
    // The third bars of `||a||x|| - 1||` look like an end, and must not start the norm of -1.
    const looksClosing = bars.spacing === "none" && T.is(next, T.Sign) && next.spacing !== "none";
    return looksClosing ? closes : opens;
  }
  if (!isInnermost) return T.is(next, T.StartsValue) || (valueFollows && next.spacing === "none") ? opens : closes;
  const touchesValue = T.is(next, T.StartsValue) && next.spacing === "none";
  const afterCoefficient = norm.place === place - 2 && T.is(previous, T.Numeral);
  const isPadded = (at: number): boolean => tokens[at].spacing !== "none";
  return touchesValue && (afterCoefficient || isPadded(place) !== isPadded(norm.place + 1)) ? opens : closes;
}

function namesAxis(tokens: readonly T.Token[], place: number, innermost: Open | undefined): boolean {
  const isArgument = T.is(innermost?.token, T.OpenRound) && T.is(tokens[place - 1], T.Comma);
  return isArgument && tokens[place].image === "axis" && tokens[place + 1]?.image === "=";
}

function isConnective(token: T.Token): boolean {
  return T.isWord(token, "and") || T.isWord(token, "or") || T.isWord(token, "not");
}

/** Whether this line cannot be inside the open bracket: it starts a statement, or a whole constraint came before. */
function abandons(tokens: readonly T.Token[], place: number, innermost: Open): boolean {
  const [previous, token] = [tokens[place - 1], tokens[place]];
  if (opensStatement(tokens, place) && !T.is(token, T.Word)) return true;
  if (!innermost.hasRelation || isConnective(previous) || isConnective(token)) return false;
  return !T.is(previous, T.Infix) && !T.is(previous, T.Sign) && !T.is(token, T.Closer) && !T.is(token, T.Infix);
}

function abandon(open: Open[], keep: number): void {
  for (const { token } of open.splice(keep)) T.retag(token, T.Unclosed);
}

function close(open: Open[], token: T.Token, place: number): void {
  const wanted = OPENER_OF.get(token.tokenType);
  const nearest = Math.max(0, open.length - REACH);
  let level = open.length - 1;
  while (level >= nearest && open[level].token.tokenType !== wanted) level -= 1;
  if (level < nearest) return T.retag(token, T.Unopened);
  abandon(open, level + 1);
  const bracket = open.pop() as Open;
  bracket.close = place;
  bracket.token.contents = bracket;
  if (bracket.hasRelation && level > 0) open[level - 1].hasRelation ||= !open[level - 1].hasClause;
}

function note(bracket: Open, token: T.Token): void {
  if (token.tokenType === T.For) bracket.hasClause = true;
  else if (token.tokenType === T.Semicolon) bracket.hasSemicolon = true;
  else if (!bracket.hasClause && T.is(token, T.Relation)) bracket.hasRelation = true;
}

/**
 * Pairs the brackets and the bars, and marks those with no partner, so that one of them cannot swallow the
 * rest of the text. Returns the first bracket that is nested past the limit, if there is one.
 */
export function pairBrackets(tokens: readonly T.Token[]): T.Token | undefined {
  const open: Open[] = [];
  let tooDeep: T.Token | undefined;
  tokens.forEach((token, place) => {
    if (token.spacing === "line" && open.length > 0 && abandons(tokens, place, open[open.length - 1])) abandon(open, 0);
    if (token.tokenType === T.Numeral) return;
    if (token.tokenType === T.Bars || token.tokenType === T.Bar) T.retag(token, barsKind(tokens, place, open));
    else if (token.tokenType === T.Word && namesAxis(tokens, place, open.at(-1))) {
      T.retag(token, T.Axis);
      T.retag(tokens[place + 1], T.Assign);
    }
    if (T.is(token, T.Opener)) {
      open.push({ token, place, close: place, hasRelation: false, hasClause: false, hasSemicolon: false });
      if (open.length <= LIMITS.nesting) return;
      tooDeep ??= token;
      abandon(open, 0);
    } else if (T.is(token, T.Closer)) close(open, token, place);
    else if (open.length > 0) note(open[open.length - 1], token);
  });
  abandon(open, 0);
  return tooDeep;
}

/** The offset of a bracket that is nested past the limit within one line. It is found at once, with no tokens. */
export function tooDeepOffset(text: string): number | undefined {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()[\]\r\n]|#.*|["“”„][^"“”\r\n]*["“”]?/g)) {
    if (mark === "(" || mark === "[") depth += 1;
    else if (mark === ")" || mark === "]") depth = Math.max(0, depth - 1);
    else if (mark === "\r" || mark === "\n") depth = 0;
    if (depth > LIMITS.nesting) return index;
  }
  return undefined;
}
