import type { IToken } from "chevrotain";
import { excerpt, joinSpans, type Span } from "../diagnostics/span.js";
import { nameOf } from "./lexer.js";
import { isBareName, relationsOf } from "./relations.js";
import { Fault, type Report } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

/** One item of a `var` statement, before it is known which of its sides is the variable. */
export interface Bounded {
  readonly sides: readonly S.Expression[];
  readonly relations: readonly IToken[];
}

function declarationHint(value: S.Expression): string {
  const text = excerpt(value.span);
  if (value.kind === "call") return `write the shape in square brackets: ${text.replace("(", "[").replace(/\)$/, "]")}`;
  if (/\b(integer|int|binary|bin|boolean)$/i.test(text))
    return "every variable is continuous; there are no integer ones";
  if (value.kind === "product" && !/\sin\s|[*/[]/.test(text)) return "part the names with commas";
  return "write x for a scalar, x[n] for a vector or X[m, n] for a matrix";
}

export function declarationOf(value: S.Expression): S.Declaration {
  if (value.kind === "name") return { name: value, span: value.span };
  if (value.kind !== "indexing" || value.target.kind !== "name") {
    const message = `${excerpt(value.span)} is not a name with an optional shape`;
    throw new Fault("bad-declaration", value.span, message, declarationHint(value));
  }
  const name = excerpt(value.target.span);
  if (value.subscripts.length > 2) {
    throw new Fault(
      "bad-declaration",
      value.span,
      `${name} has more than two dimensions`,
      "use a matrix for each slice",
    );
  }
  const shape = value.subscripts.map((length) => {
    if (length.kind !== "range" && length.kind !== "everything") return length;
    const hint = `write ${name}[${length.kind === "range" ? excerpt(length.to.span) : "n"}]; indices start at 1`;
    throw new Fault("bad-declaration", length.span, "a shape gives lengths, not ranges", hint);
  });
  return { name: value.target, shape, span: value.span };
}

function variablePlace([left, right, third]: readonly S.Expression[]): number {
  if (third) return 1;
  const isConstant = left.kind === "name" && (left.name === "inf" || left.name === "pi");
  return isBareName(right) && (isConstant || (!isBareName(left) && left.kind !== "call")) ? 1 : 0;
}

function boundedVariable({ sides, relations: tokens }: Bounded, span: Span, report: Report): S.VarStatement {
  const faults = report.faults;
  const relations = relationsOf(tokens, report);
  if (report.faults === faults && relations.length > 1 && (relations.length > 2 || relations.includes("=="))) {
    const message = "a variable takes at most one lower and one upper bound";
    throw new Fault("bad-declaration", tokens[tokens.length - 1], message, "write var 0 <= x <= 1");
  }
  const place = variablePlace(sides);
  const bounds: { lower?: S.Expression; upper?: S.Expression } = {};
  relations.forEach((relation, link) => {
    const isLeft = link < place;
    const bound = sides[isLeft ? link : link + 1];
    if (relation !== (isLeft ? ">=" : "<=")) bounds.lower = bound;
    if (relation !== (isLeft ? "<=" : ">=")) bounds.upper = bound;
  });
  return { kind: "var", declarations: [declarationOf(sides[place])], ...bounds, span };
}

export function variablesOf(items: readonly Bounded[], span: Span, report: Report): S.VarStatement {
  const bounded = items.find(({ relations }) => relations.length > 0);
  if (!bounded) return { kind: "var", declarations: items.map(({ sides }) => declarationOf(sides[0])), span };
  if (items.length === 1) return boundedVariable(bounded, span, report);
  const text = excerpt(joinSpans(bounded.sides[0].span, bounded.sides[bounded.sides.length - 1].span));
  const message = "a var line with bounds declares one variable: here it is ambiguous which of them are bounded";
  throw new Fault(
    "bad-declaration",
    span,
    message,
    `give "var ${text}" a line of its own, and so for each bounded variable`,
  );
}

/** The tokens outside brackets, as items parted by commas, each made of sides parted by relations. */
function outline(tokens: readonly T.Token[]): T.Token[][][] {
  const items: T.Token[][][] = [[[]]];
  let depth = 0;
  for (const token of tokens) {
    const sides = items[items.length - 1];
    if (T.is(token, T.Opener)) depth += 1;
    else if (T.is(token, T.Closer)) depth -= 1;
    else if (depth > 0) continue;
    else if (T.is(token, T.Comma)) items.push([[]]);
    else if (T.is(token, T.Relation) || T.is(token, T.Keyword) || T.is(token, T.Unclosed) || T.isWord(token, "in"))
      sides.push([]);
    else sides[sides.length - 1].push(token);
  }
  return items;
}

/** The names that a faulty `param`, `var` or `let` statement most likely meant to define. */
export function definedNames([keyword, ...tokens]: readonly T.Token[], report: Report): S.Name[] {
  const hasBounds = T.is(keyword, T.Var) && tokens.some((token) => T.is(token, T.Relation));
  const isChain = hasBounds && tokens.filter((token) => T.is(token, T.Relation)).length > 1;
  return outline(tokens)
    .flatMap((sides) => {
      const isSecond = hasBounds && (!T.is(sides[0][0], T.Word) || (isChain && sides.length > 2));
      return sides[isSecond ? 1 : 0] ?? [];
    })
    .filter((token) => T.is(token, T.Word))
    .map((token) => ({ kind: "name", name: nameOf(token), span: report.span(token) }));
}
