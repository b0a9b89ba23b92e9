import type { IToken, TokenType } from "chevrotain";
import { excerpt, joinSpans, type Span } from "../diagnostics/span.js";
import { Fault, type Report } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

const COMPARATORS = new Map<TokenType, S.Comparator>([
  [T.AtMost, "<="],
  [T.AtLeast, ">="],
  [T.Less, "<"],
  [T.Greater, ">"],
  [T.Equals, "=="],
  [T.Unequal, "!="],
]);

/** Words with which other languages start a declaration or the constraints. */
const FOREIGN_WORDS: readonly (readonly [RegExp, string])[] = [
  [/^(variables?|vars|Var|VAR)\s/, 'declare variables with "var"'],
  [/^(parameters?|params|const|given|Param|PARAM)\s/, 'declare data with "param"'],
  [/^(min|max)[imnsz]{2,5}e?\b/i, 'an objective starts with "minimize" or "maximize"'],
  [
    /^(arg ?(min|max)|(min|max)(imi[sz]e)?_)/i,
    'an objective starts with "minimize" or "maximize"; "var" names the variables',
  ],
  [/^find\s/, 'declare variables with "var"; with no objective, any feasible point is sought'],
  [/^(subj|such|where\b|constraints?\b|ST\b)/i, 'the constraints start with "st" or "subject to"'],
  [/^non-?convex$/i, 'give the statement "nonconvex" a line of its own'],
  [
    /^(int|integer|bin|binary)\s|\s(int|integer|bin|binary|in [Zℤ])$/i,
    "a kind ends a declaration, as in var z[n] binary or var k integer",
  ],
  [/^end$/i, "a model needs no closing word"],
  [/\sin\s/, "write an interval as x in [0, 1], and a set of values as x in {0, 1}"],
];

function isMatrixRelation({ tokenType }: IToken): boolean {
  return tokenType === T.Succeeds || tokenType === T.Precedes;
}

export function comparatorOf(token: IToken, report: Report): S.Comparator {
  const known = COMPARATORS.get(token.tokenType);
  if (known) return known;
  const meant = token.image === "=<" || token.tokenType === T.Precedes ? "<=" : ">=";
  if (isMatrixRelation(token)) {
    const hint = `write ${meant} to compare entry by entry; a matrix inequality is a constraint of its own, as in X >> 0`;
    report.error("bad-relation", token, `"${token.image}" cannot stand here`, hint);
  } else report.error("bad-relation", token, `"${token.image}" is not a relation`, `write ${meant}`);
  return meant;
}

/** The relations of a constraint or of a variable's bounds. A chain is refused once, however many links are wrong. */
export function relationsOf(tokens: readonly IToken[], report: Report): S.Relation[] {
  const faults = report.faults;
  const relations = tokens.map((token): S.Relation => {
    if (report.faults > faults) return "==";
    const comparator = comparatorOf(token, report);
    if (comparator === "!=") {
      const message = `"${token.image}" cannot be a constraint: the points that it allows are not a convex set`;
      report.error(
        "bad-relation",
        token,
        message,
        "choose a side, with <= or >=, or allow both with a gap: x <= -1 or x >= 1",
      );
    } else if (comparator === "<" || comparator === ">") {
      const message = `a strict "${comparator}" cannot be a constraint: the optimum would lie on the edge that it leaves out`;
      report.error(
        "bad-relation",
        token,
        message,
        `write ${comparator}=, with a small margin if equality must not hold`,
      );
    } else return comparator;
    return "==";
  });
  const turn = Math.max(relations.indexOf("<="), relations.indexOf(">="));
  if (report.faults === faults && relations.includes("<=") && relations.includes(">=")) {
    const hint = "write a chain as 0 <= x <= 1, and part separate constraints with a comma";
    report.error("bad-relation", tokens[turn], "this chain of relations changes direction", hint);
  }
  return relations;
}

export function chainOf(
  sides: S.Chain["sides"],
  tokens: readonly IToken[],
  span: Span,
  report: Report,
): S.Chain | S.MatrixChain {
  checkChain(sides, report);
  if (!tokens.some(isMatrixRelation)) return { form: "chain", sides, relations: relationsOf(tokens, report), span };
  const odd = tokens.find(({ tokenType }) => tokenType !== tokens[0].tokenType);
  if (odd) {
    const message = "a chain of matrix inequalities holds one kind of relation";
    throw new Fault("bad-relation", odd, message, "write a chain as 0 << X << B, and part constraints with a comma");
  }
  const relations = tokens.map(({ tokenType }) => (tokenType === T.Succeeds ? ">>" : "<<"));
  return { form: "matrix-chain", sides, relations, span };
}

/** What follows `in`: the ends of an interval, or the values of a set. */
export type Members = Required<S.Bounds> | Pick<S.OneOf, "values">;

export function membershipOf(subjects: readonly S.Expression[], members: Members, span: Span): S.Chain | S.OneOf {
  return "values" in members
    ? { form: "one-of", subjects, values: members.values, span }
    : { form: "chain", sides: [[members.lower], subjects, [members.upper]], relations: ["<=", "<="], span };
}

export function isNumber(value: S.Expression): boolean {
  return value.kind === "number" || (value.kind === "negation" && isNumber(value.operand));
}

export function isBareName(value: S.Expression): boolean {
  return value.kind === "name" || (value.kind === "indexing" && value.target.kind === "name");
}

/** The comma just before a span, if digits touch it on both sides. */
export function numberWithComma({ source, start }: Span): Fault | undefined {
  if (!/^\d,\d$/.test(source.text.slice(Math.max(0, start - 2), start + 1))) return undefined;
  const hint = "write decimals with a point, as 0.5, and thousands with no separator, as 1000";
  return new Fault("bad-number", { source, start: start - 1, end: start }, "a number cannot hold a comma", hint);
}

/** In `x <= 1,000, y >= 0` the digits after the comma must not become a constraint. */
export function checkList(side: readonly S.Expression[]): void {
  if (side.length === 1) return;
  for (const value of side.toReversed()) {
    const fault = value === side[0] && !isNumber(value) ? undefined : numberWithComma(value.span);
    if (fault) throw fault;
  }
  const number = side.find(isNumber);
  if (number) throw missingRelation(number.span);
}

export function missingRelation(span: Span, previous?: S.Statement): Fault {
  const text = excerpt(span);
  const isListed =
    previous?.kind === "constraint" && /^ *, *$/.test(span.source.text.slice(previous.span.end, span.start));
  const usual = isListed
    ? "to bound several values at once, list them on the left, as in x, y >= 0"
    : "compare it with <=, >= or ==; to go on over a line end, end the line with an operator";
  const hint = FOREIGN_WORDS.find(([pattern]) => pattern.test(text))?.[1] ?? usual;
  return (
    numberWithComma(span) ??
    new Fault("missing-relation", span, `a relation is missing: ${text} is not a constraint`, hint)
  );
}

/** `0 <= x, y <= 1` is two bounds, but on paper it often means four. */
export function warnOfSharedBounds(first: S.ConstraintStatement, second: S.ConstraintStatement, report: Report): void {
  const isSimple = (line: S.ConstraintStatement): line is S.ConstraintStatement<S.Chain> =>
    line.form === "chain" && line.relations.length === 1 && !line.clause;
  if (!isSimple(first) || !isSimple(second) || second.name) return;
  const [relation] = first.relations;
  if (relation === "==" || relation !== second.relations[0]) return;
  const [[low], [name]] = first.sides;
  const [names, [high]] = second.sides;
  if (!isNumber(low) || !isBareName(name) || !names.every(isBareName) || !isNumber(high)) return;
  if (!/^[^\S\r\n]*,[^\S\r\n]*$/.test(report.source.text.slice(first.span.end, second.span.start))) return;
  const boxed = (value: S.Expression): string =>
    [low, value, high].map(({ span }) => excerpt(span)).join(` ${relation} `);
  report.warn(
    "two-readings",
    joinSpans(first.span, second.span),
    `this is read as two constraints, ${excerpt(first.span)} and ${excerpt(second.span)}`,
    `to bound each on both sides, write ${boxed(name)}, ${boxed(names[0])}; otherwise part the two with ";"`,
  );
}

/** `x >= 0  y >= 0` is a chain around the product `0 y`, which nobody writes on purpose. */
function checkChain(sides: S.Chain["sides"], report: Report): void {
  for (let place = 1; place < sides.length - 1; place++) {
    const [middle] = sides[place];
    const lead = middle.kind === "sum" ? middle.terms[0].value : middle;
    if (lead.kind !== "product" || lead.factors[1].operator !== "beside" || isNumber(sides[place - 1][0])) continue;
    const [{ value: left }, { value: right }] = lead.factors;
    const spaces = right.span.start - left.span.end;
    const isIdle = left.kind === "number" && (left.value === 0 || left.value === 1);
    if (spaces < (isIdle ? 1 : 2)) continue;
    const message = `this is read as one chain, with the product ${excerpt(lead.span)} inside it`;
    return report.warn(
      "two-readings",
      lead.span,
      message,
      'part two constraints with a comma, or write the product with "*"',
    );
  }
}
