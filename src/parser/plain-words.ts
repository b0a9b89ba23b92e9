import type { PlainReading, Statement } from "./syntax.js";
import * as T from "./tokens.js";

/**
 * The offsets of the keywords that leave a whole statement if they are names instead: the `in` of `x in [0, 1], y >= 0`,
 * and a `nonconvex` that could be part of the line above or below. Only the known names can tell.
 */
export function doubtfulWords(tokens: readonly T.Token[], statements: readonly Statement[]): Set<number> {
  const afterObjective = new Set(
    statements.filter((_, k) => statements[k - 1]?.kind === "objective").map(({ span }) => span.start),
  );
  const isDoubtful = (token: T.Token, place: number): boolean => {
    const next = tokens[place + 1];
    if (token.tokenType === T.Nonconvex) return afterObjective.has(token.startOffset) || T.is(next, T.Sign);
    if (token.tokenType !== T.Within || token.image !== "in" || next.image !== "[" || !next.contents) return false;
    return /^(,|or)$/.test(tokens[next.contents.close + 1]?.image ?? "");
  };
  return new Set(tokens.filter(isDoubtful).map(({ startOffset }) => startOffset));
}

/** An objective or a comparison. A list that ends in another interval, whose lower end then comes first, is neither. */
function couldHoldFactor(statement: Statement, offset: number): statement is PlainReading["statement"] {
  if (statement.kind !== "constraint") return statement.kind === "objective";
  return statement.form === "chain" && statement.sides[0][0].span.start <= offset;
}

/** Gives each statement with a doubtful word the statement that holds it in `plain`, where those words are names. */
export function withPlainReadings(
  statements: readonly Statement[],
  plain: readonly Statement[],
  offsets: ReadonlySet<number>,
): Statement[] {
  const result = [...statements];
  let [at, other] = [0, 0];
  for (const start of offsets) {
    while (at < result.length - 1 && result[at].span.end <= start) at += 1;
    while (other < plain.length - 1 && plain[other].span.end <= start) other += 1;
    const [line, statement] = [result[at], plain[other]];
    if (!couldHoldFactor(statement, start)) continue;
    if (line.kind !== "constraint" && line.kind !== "nonconvex") continue;
    const name = line.kind === "nonconvex" ? "nonconvex" : "in";
    const span = { source: line.span.source, start, end: start + name.length };
    result[at] = { ...line, asName: { word: { kind: "name", name, span }, statement } };
  }
  return result;
}
