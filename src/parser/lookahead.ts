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
    if (T.is(token, T.Relation) || opensSet(tokens, place)) return { hasRelation: true, hasComma, end: place };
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
  return (
    [T.Infix, T.Prime, T.Superscript, T.Comma, T.Closer].some((type) => T.is(next, type)) &&
    !T.is(next, T.For) &&
    !T.is(next, T.If)
  );
}

/** Whether a line that starts with this token starts a statement, whatever came before it. */
export function opensStatement(tokens: readonly T.Token[], place: number): boolean {
  const [token, next] = [tokens[place], tokens[place + 1]];
  if (T.is(token, T.Nonconvex)) return true;
  if (T.is(token, T.Heading)) return !isUsedAsName(tokens, place);
  if (token.tokenType !== T.Word) return false;
  if (token.image === "data" && T.is(next, T.Quoted)) return true;
  return isLabel(tokens, place) || (isMinOrMax(token) && T.is(next, T.StartsValue) && !T.is(next, T.OpenRound));
}

const KINDS: ReadonlySet<string> = new Set(["binary", "integer", "symmetric", "psd", "hermitian", "complex"]);

export function isKind(word: string): boolean {
  return KINDS.has(word);
}

function isKindWord(token: T.Token | undefined): boolean {
  return token?.tokenType === T.Word && token.spacing !== "line" && KINDS.has(token.image);
}

/** Whether nothing that could carry an expression on stands here. */
function endsItem(token: T.Token | undefined): boolean {
  if (!token || [T.Comma, T.Semicolon, T.Heading, T.For].some((type) => T.is(token, type))) return true;
  return token.spacing === "line" && !T.is(token, T.Infix);
}

/** Whether the rest of an item of a `var` statement is kinds, such as `hermitian psd`. */
export function areKinds(tokens: readonly T.Token[], place: number): boolean {
  let end = place;
  while (end < place + KINDS.size && isKindWord(tokens[end])) end += 1;
  return end > place && endsItem(tokens[end]);
}

/** Whether the tokens from here read `in {…}`, or `in […]` and then nothing that makes a product of it. */
export function opensSet(tokens: readonly T.Token[], place: number): boolean {
  const [token, next] = [tokens[place], tokens[place + 1]];
  if (!T.isWord(token, "in") && token.tokenType !== T.In) return false;
  if (next?.image === "{" || (next?.image === "[" && token.tokenType === T.In)) return true;
  if (next?.image !== "[" || !next.contents) return false;
  const after = next.contents.close + 1;
  return endsItem(tokens[after]) || T.isWord(tokens[after], "or") || areKinds(tokens, after);
}

/** Whether the literal that opens here has several rows, and commas part each into the same number of items. */
export function isCommaGrid(tokens: readonly T.Token[], open: number): boolean {
  const commas = [0];
  const close = tokens[open].contents?.close ?? open;
  for (let place = open + 1; place < close; place = (tokens[place].contents?.close ?? place) + 1) {
    const [previous, token] = [tokens[place - 1], tokens[place]];
    const startsValue = T.is(token, T.StartsValue) || T.is(token, T.Sign);
    if (startsValue && (T.is(previous, T.Semicolon) || (token.spacing === "line" && T.is(previous, T.EndsValue))))
      commas.push(0);
    else if (T.is(token, T.Comma)) commas[commas.length - 1] += 1;
  }
  return commas.length > 1 && commas.every((count) => count > 0 && count === commas[0]);
}

/** Whether the tokens from here read `i in`. */
export function opensLoop(tokens: readonly T.Token[], place: number): boolean {
  return T.is(tokens[place], T.Word) && (T.is(tokens[place + 1], T.In) || T.isWord(tokens[place + 1], "in"));
}
