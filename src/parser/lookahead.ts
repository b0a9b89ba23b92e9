import * as T from "./tokens.js";

/** What stands outside brackets between a token and the first place where a statement could end. */
export interface Outlook {
  readonly hasRelation: boolean;
  /** Whether a comma comes before any relation. */
  readonly hasComma: boolean;
  /** The place of the relation, or of the first token that cannot belong to the statement. */
  readonly end: number;
}

export function lookAhead(tokens: readonly T.Token[], from: number): Outlook {
  let hasComma = false;
  let place = from;
  for (; place < tokens.length; place = (tokens[place].contents?.close ?? place) + 1) {
    const token = tokens[place];
    if (T.is(token, T.Relation)) return { hasRelation: true, hasComma, end: place };
    if (T.is(token, T.Heading) || T.is(token, T.Semicolon) || T.is(token, T.For)) break;
    const startsLine = place > from && token.spacing === "line";
    if (startsLine && T.is(tokens[place - 1], T.EndsValue) && !T.is(token, T.Infix)) break;
    hasComma ||= T.is(token, T.Comma);
  }
  return { hasRelation: false, hasComma, end: place };
}

export function isMinOrMax(token: T.Token): boolean {
  return token.tokenType === T.Word && /^(min|max)$/i.test(token.image);
}

export function isLabel(tokens: readonly T.Token[], place: number): boolean {
  const token = tokens[place];
  const isName = T.is(token, T.Word) || T.is(token, T.Param) || T.is(token, T.Var) || T.is(token, T.Let);
  return isName && T.is(tokens[place + 1], T.Colon);
}

/** Whether a keyword is followed by something that only a name could be followed by. */
export function isUsedAsName(tokens: readonly T.Token[], place: number): boolean {
  const next = tokens[place + 1];
  return [T.Infix, T.Prime, T.Superscript, T.Comma, T.Closer].some((type) => T.is(next, type)) && !T.is(next, T.For);
}

/** Whether a line that starts with this token starts a statement, whatever came before it. */
export function opensStatement(tokens: readonly T.Token[], place: number): boolean {
  const [token, next] = [tokens[place], tokens[place + 1]];
  if (T.is(token, T.Heading)) return !isUsedAsName(tokens, place);
  if (token.tokenType !== T.Word) return false;
  if (token.image === "data" && T.is(next, T.Quoted)) return true;
  return isLabel(tokens, place) || (isMinOrMax(token) && T.is(next, T.StartsValue) && !T.is(next, T.OpenRound));
}

/** Whether the tokens from here read `i in`. */
export function opensLoop(tokens: readonly T.Token[], place: number): boolean {
  return T.is(tokens[place], T.Word) && (T.is(tokens[place + 1], T.In) || T.isWord(tokens[place + 1], "in"));
}
