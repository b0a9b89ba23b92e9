import type { IToken } from "chevrotain";
import { excerpt, joinSpans, type Span } from "../diagnostics/span.js";
import { nameOf } from "./lexer.js";
import { isKind } from "./lookahead.js";
import { isBareName, type Members, relationsOf } from "./relations.js";
import { Fault, type Report } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

/** One item of a `var` statement, before it is known which of its sides is the variable. */
export interface Bounded {
  readonly sides: readonly S.Expression[];
  readonly relations: readonly IToken[];
  readonly members?: Members;
  readonly kinds: readonly S.Name[];
  readonly span: Span;
}

/** What other tools write after a variable, and what stands for it here. */
const QUALITIES: readonly (readonly [RegExp, string])[] = [
  [/\b(int|integers?)\b/i, "write the kind last, as in var k[n] >= 0 integer"],
  [/\b(bin|binary|bool|boolean)\b/i, "write the kind last, as in var z[n] binary"],
  [/\s(psd|sdp|semidefinite)\b/i, "write var X[n, n] psd"],
  [/\s(sym|symmetric)\b/i, "write var X[n, n] symmetric"],
  [/\s(nonneg|nonnegative|pos|positive)$/i, "write a bound, as in var x[n] >= 0"],
  [/\s(real|free|continuous)$/i, "leave the word out: a variable is real and free unless its line says otherwise"],
];

function declarationHint(value: S.Expression): string {
  const text = excerpt(value.span);
  if (value.kind === "call") return `write the shape in square brackets: ${text.replace("(", "[").replace(/\)$/, "]")}`;
  const [, name, lengths] = /^(\S+) in [Rℝ]\^\(?([^()]+)\)?$/.exec(text) ?? [];
  if (name) return `write ${name}[${lengths.replace(/ ?[×*] ?| x /, ", ")}]`;
  if (/\sin ?\[.*\]\^/.test(text)) return "give the length after the name, as in var x[n] in [0, 1]";
  const quality = QUALITIES.find(([pattern]) => pattern.test(text));
  if (quality) return quality[1];
  if (value.kind === "product" && !/\sin\s|[*/]/.test(text)) return "part the names with commas";
  return "write x for a scalar, x[n] for a vector or X[m, n] for a matrix";
}

/** The length of a range, as it would be typed. */
function lengthText(subscript: S.Subscript): string {
  if (subscript.kind === "everything") return "n";
  if (subscript.kind !== "range") return excerpt(subscript.span);
  const [from, to] = [excerpt(subscript.from.span), excerpt(subscript.to.span)];
  return from === "1" ? to : from === "0" ? `${to} + 1` : `${to} - (${from}) + 1`;
}

export function declarationOf(value: S.Expression, mostLengths: 2 | 3): S.Declaration {
  if (value.kind === "name") return { name: value, span: value.span };
  if (value.kind !== "indexing" || value.target.kind !== "name") {
    const message = `${excerpt(value.span)} is not a name with an optional shape`;
    throw new Fault("bad-declaration", value.span, message, declarationHint(value));
  }
  const name = excerpt(value.target.span);
  if (value.subscripts.length > mostLengths) {
    throw new Fault(
      "bad-declaration",
      value.span,
      `${name} has more than ${mostLengths === 2 ? "two" : "three"} dimensions`,
      "use a matrix for each slice; only a parameter may be a family of matrices, as Q[m, n, n]",
    );
  }
  const shape = value.subscripts.map((length) => {
    if (length.kind !== "range" && length.kind !== "everything") return length;
    const hint = `write ${name}[${value.subscripts.map(lengthText).join(", ")}]; indices start at 1`;
    throw new Fault("bad-declaration", length.span, "a shape gives lengths, not ranges", hint);
  });
  return { name: value.target, shape, span: value.span };
}

function variablePlace([left, right, third]: readonly S.Expression[]): number {
  if (third) return 1;
  const isConstant = left.kind === "name" && (left.name === "inf" || left.name === "pi");
  return isBareName(right) && (isConstant || (!isBareName(left) && left.kind !== "call")) ? 1 : 0;
}

/** `a + b` and `c` give `a + b c`, as if they had been read together. */
function followedBy(value: S.Expression, word: S.Name): S.Expression {
  const span = joinSpans(value.span, word.span);
  if (value.kind === "negation") return { ...value, operand: followedBy(value.operand, word), span };
  if (value.kind === "sum") {
    const last = value.terms[value.terms.length - 1];
    return { ...value, terms: value.terms.with(-1, { ...last, value: followedBy(last.value, word) }), span };
  }
  const factors = value.kind === "product" ? value.factors : [{ operator: "*", value } as const];
  return { kind: "product", factors: [...factors, { operator: "beside", value: word }], span };
}

function boundsOf(sides: readonly S.Expression[], relations: readonly S.Relation[], place: number): S.Bounds {
  const bounds: { lower?: S.Expression; upper?: S.Expression } = {};
  relations.forEach((relation, link) => {
    const isLeft = link < place;
    const bound = sides[isLeft ? link : link + 1];
    if (relation !== (isLeft ? ">=" : "<=")) bounds.lower = bound;
    if (relation !== (isLeft ? "<=" : ">=")) bounds.upper = bound;
  });
  return bounds;
}

function variableOf(
  { sides, relations: tokens, members, kinds: words, span }: Bounded,
  report: Report,
): S.VarDeclaration {
  const faults = report.faults;
  const relations = relationsOf(tokens, report);
  if (report.faults === faults && relations.length > 1 && (relations.length > 2 || relations.includes("=="))) {
    const message = "a variable takes at most one lower and one upper bound";
    throw new Fault("bad-declaration", tokens[tokens.length - 1], message, "write var 0 <= x <= 1");
  }
  const place = sides.length === 1 ? 0 : variablePlace(sides);
  const declaration = declarationOf(sides[place], 2);
  const plain = {
    ...declaration,
    kinds: words.map(({ name }) => name as S.VariableKind),
    head: declaration.span,
    span,
  };
  if (members)
    return "values" in members
      ? { ...plain, oneOf: { form: "one-of", subjects: [declaration.name], values: members.values, span } }
      : { ...plain, ...members };
  const bounded = { ...plain, ...boundsOf(sides, relations, place) };
  if (words.length === 0 || place === sides.length - 1) return bounded;
  const joined = sides.with(-1, words.reduce(followedBy, sides[sides.length - 1]));
  return { ...bounded, asProduct: { ...boundsOf(joined, relations, place), words } };
}

function isPlain({ head, span }: S.VarDeclaration): boolean {
  return head.start === span.start && head.end === span.end;
}

/** What is written before a variable in its item, and what after. */
function around({ head, span }: S.VarDeclaration): [string, string] {
  const { text } = span.source;
  return [text.slice(span.start, head.start), text.slice(head.end, span.end)];
}

/** Whether the declared shape rules out the kinds that only a square matrix can have. */
function isOblong({ shape }: S.VarDeclaration): boolean {
  if (!shape) return false;
  const [rows, cols] = shape;
  return !cols || (rows.kind === "number" && cols.kind === "number" && rows.value !== cols.value);
}

/** In `var x, t >= 0` and `var 0 <= x, y <= 1`, the bounds may be meant for both. */
function checkShared(first: S.VarDeclaration, second: S.VarDeclaration): void {
  const [[before, after], [ahead, behind]] = [around(first), around(second)];
  const where = joinSpans(first.span, second.span);
  if (!isPlain(first) && isPlain(second) && isKind(second.name.name)) {
    const hint = `write var ${excerpt(first.span)} ${second.name.name}`;
    throw new Fault("bad-declaration", where, "a kind follows its variable with no comma", hint);
  }
  const isOpen = isPlain(first) ? !isPlain(second) : after === "" && ahead === "";
  const isOwn = before !== "" && behind !== "" && (second.lower ? first.lower : second.upper && first.upper);
  if (!isOpen || isOwn) return;
  const isOnlySecond = isOblong(first) && second.kinds.length > 0;
  const shared = isOnlySecond ? behind.replace(/\s+(psd|symmetric|hermitian)\b(?=[\sa-z]*$)/g, "") : behind;
  if (before + ahead + shared === "") return;
  const both = [first, second].map(({ head }, k) => (before || ahead) + excerpt(head) + (k === 0 ? shared : behind));
  const message = `it is ambiguous whether this is meant for ${excerpt(first.head)} and ${excerpt(second.head)}, or for one`;
  const apart = `var ${excerpt(first.span)}; var ${excerpt(second.span)}`;
  throw new Fault(
    "bad-declaration",
    where,
    message,
    `for both, write var ${both.join(", ")}; otherwise write ${apart}`,
  );
}

/** The expression with `callee` before the round brackets that it starts with. */
function calledOn(callee: S.Name, value: S.Expression): S.Expression {
  const span = joinSpans(callee.span, value.span);
  const first = <Part extends { readonly value: S.Expression }>(parts: readonly Part[]): Part[] =>
    parts.with(0, { ...parts[0], value: calledOn(callee, parts[0].value) });
  if (value.kind === "sum") return { ...value, terms: first(value.terms), span };
  if (value.kind === "product") return { ...value, factors: first(value.factors), span };
  if (value.kind === "power") return { ...value, base: calledOn(callee, value.base), span };
  if (value.kind === "transpose") return { ...value, operand: calledOn(callee, value.operand), span };
  if (value.kind === "indexing") return { ...value, target: calledOn(callee, value.target), span };
  return { kind: "call", callee, args: [value.kind === "group" ? value.inner : value], brackets: value.span, span };
}

function asVarianceBound({ sides, relations }: Bounded, span: Span, report: Report): S.ConstraintStatement | undefined {
  if (!span.source.text.startsWith("var(", span.start)) return undefined;
  const callee: S.Name = { kind: "name", name: "var", span: { ...span, end: span.start + "var".length } };
  const lists = sides.map((side, k) => [k === 0 ? calledOn(callee, side) : side]);
  return { kind: "constraint", form: "chain", sides: lists, relations: relationsOf(relations, report), span };
}

export function variablesOf(items: readonly Bounded[], span: Span, report: Report): S.VarStatement {
  const declarations = items.map((item) => variableOf(item, report));
  for (let k = 1; k < declarations.length; k++) checkShared(declarations[k - 1], declarations[k]);
  const asConstraint = items.length === 1 ? asVarianceBound(items[0], span, report) : undefined;
  return { kind: "var", declarations, ...(asConstraint && { asConstraint }), span };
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
    else if (T.is(token, T.Kind)) continue;
    else if (T.is(token, T.Comma)) items.push([[]]);
    else if (T.is(token, T.Relation) || T.is(token, T.Keyword) || T.is(token, T.Unclosed) || T.isWord(token, "in"))
      sides.push([]);
    else sides[sides.length - 1].push(token);
  }
  return items;
}

/** The names that a faulty `param`, `var` or `let` statement most likely meant to define. */
export function definedNames([keyword, ...tokens]: readonly T.Token[], report: Report): S.Name[] {
  return outline(tokens)
    .flatMap((sides) => {
      const isSecond = T.is(keyword, T.Var) && (!T.is(sides[0][0], T.Word) || sides.length > 2);
      return sides[isSecond ? 1 : 0] ?? [];
    })
    .filter((token) => T.is(token, T.Word))
    .map((token) => ({ kind: "name", name: nameOf(token), span: report.span(token) }));
}
