import type { IToken } from "chevrotain";
import { excerpt, joinSpans, type Span, textOf } from "../diagnostics/span.js";
import { numberWithComma } from "./relations.js";
import { Fault, type Report } from "./report.js";
import type * as S from "./syntax.js";
import type { Token } from "./tokens.js";

export interface Row {
  readonly items: S.Expression[];
  /** How many of the gaps between the items are commas. The others are spaces. */
  readonly commas: number;
}

export function checkNumber(token: IToken, value: number, report: Report): void {
  // Nobody starts a number with 00 or 05, so in `[1,000, 2,050]` these are groups of thousands.
  const fault = /^0\d\d/.test(token.image) && numberWithComma(report.span(token));
  if (fault) throw fault;
  if (Number.isFinite(value) || token.image === "∞") return;
  const message = `${excerpt(report.span(token))} is too large: numbers end at about 1.8e308`;
  report.error("bad-number", token, message, 'write "inf" for no bound');
}

/** A function that is written with brackets of its own. */
export function notation(name: string, args: readonly S.Expression[], span: Span): S.Call {
  return { kind: "call", callee: { kind: "name", name, span }, args, isNotation: true, brackets: span, span };
}

const NAMED_ORDERS: ReadonlyMap<string, S.Norm["order"]> = new Map<string, S.Norm["order"]>([
  ["fro", "frobenius"],
  ["nuc", "nuclear"],
  ["inf", Infinity],
]);

/** The order in `norm(A, "fro")`. */
export function namedOrder({ name }: S.Name, [, order, more]: readonly S.Expression[]): S.Norm["order"] | undefined {
  return name === "norm" && order?.kind === "text" && !more ? NAMED_ORDERS.get(order.value) : undefined;
}

/** The `1` of `w'1` is a vector of ones. */
export function factorAfter(before: S.Expression, operator: S.ProductOperator, value: S.Expression): S.Factor {
  const isOnes = operator === "beside" && before.kind === "transpose" && value.kind === "number" && value.value === 1;
  return { operator, value: isOnes ? { kind: "ones", span: value.span } : value };
}

/** The value that an expression starts with, under any powers, primes and indices. */
function leadOf(value: S.Expression): S.Expression {
  if (value.kind === "power") return leadOf(value.base);
  if (value.kind === "transpose") return leadOf(value.operand);
  return value.kind === "indexing" ? leadOf(value.target) : value;
}

function numberBesideHint(left: S.Expression, digits: string): string {
  const before = excerpt(left.span);
  if (before === "in") return "write x in {1..5} for the whole numbers of a range, or x in [1, 5] for an interval";
  if (left.kind === "norm")
    return `write ${before}_${digits} for the order of the norm, or ${before}^${digits} for a power`;
  if (digits === "1" && left.kind === "power" && textOf(left.exponent.span) === "T")
    return `write ${excerpt(left.base.span)}'1 for the total`;
  if (digits === "1" && left.kind === "name") return `for a vector of ones, write ${before} ones(n), with n its length`;
  return `put an operator or a comma between them, as in ${before} * ${digits} or ${before}^${digits}`;
}

function numberBeside(left: S.Expression, number: S.Expression): Fault {
  const [before, digits] = [excerpt(left.span), excerpt(number.span)];
  const both = joinSpans(left.span, number.span);
  if (left.kind === "number" && /^\d+$/.test(before) && /^\d{3}(\.|$)/.test(digits)) {
    const whole =
      /^[\d.]+([^\S\r\n]\d{3}(\.\d+)?)*/.exec(both.source.text.slice(both.start, both.start + 40))?.[0] ?? "";
    const hint = `write ${whole.replace(/\s/g, "")} for one number; otherwise put an operator or a comma between them`;
    return new Fault("bad-number", both, "two numbers stand side by side", hint);
  }
  const hint = numberBesideHint(left, digits);
  return new Fault("missing-operator", both, `nothing stands between ${before} and the number ${digits}`, hint);
}

function strandedSubscript(left: S.Expression, subscript: S.Name): Fault {
  const where = joinSpans(left.span, subscript.span);
  const rest = excerpt(subscript.span).slice(1);
  if (left.kind === "number") {
    return new Fault("bad-number", where, 'a number cannot hold "_"', `write ${excerpt(where).replaceAll("_", "")}`);
  }
  if (left.kind === "call" && left.isNotation && left.callee.name === "abs")
    return new Fault(
      "syntax",
      where,
      "single bars take no order",
      `write ||${excerpt(left.args[0].span)}||_${rest} for a norm`,
    );
  if (rest === "" && where.source.text[where.end] === "+")
    return new Fault(
      "syntax",
      where,
      '"_" can only be part of a name',
      `write pos(${excerpt((left.kind === "group" ? left.inner : left).span)}) for the positive part`,
    );
  if (left.kind !== "norm")
    return new Fault("syntax", where, '"_" can only be part of a name', "write an index as x[i]");
  const operand = excerpt(left.operand.span);
  const hint = `write norm(${operand}, ${rest || "p"})`;
  return new Fault("syntax", subscript.span, "the order after a norm's bars must be a number, inf, F or *", hint);
}

function neighbourFault(left: S.Expression, right: S.Expression): Fault | undefined {
  const lead = leadOf(right);
  if (lead.kind === "number") return numberBeside(left, lead);
  if (
    lead.kind === "name" &&
    lead.name.startsWith("_") &&
    !lead.name.startsWith("__") &&
    left.span.end === lead.span.start
  ) {
    return strandedSubscript(left, lead);
  }
  if (lead.kind !== "list" || lead.items.length !== 1 || left.kind === "number") return undefined;
  if (lead.items[0].kind === "list" || lead.items[0].kind === "grid") return undefined;
  const [target, index] = [excerpt(left.span), excerpt(lead.span)];
  const indexed = left.kind === "name" || left.kind === "indexing" ? target : `(${target})`;
  const hint = `write ${indexed}${index} for an entry, or ${target} * (${excerpt(lead.items[0].span)}) for a product`;
  return new Fault("bad-brackets", joinSpans(left.span, lead.span), `${index} may be an index or a factor`, hint);
}

/** `1'` is a row of ones. */
export function isOnesRow(value: S.Expression): boolean {
  return value.kind === "transpose" && value.operand.kind === "number" && value.operand.value === 1;
}

/** Refuses neighbours that are more likely a slip than a product. `1 000 000` is one fault, so one is reported. */
export function checkNeighbours(factors: readonly S.Factor[], report: Report): void {
  for (let place = 1; place < factors.length; place++) {
    // In `c 1'x` the ones are a factor like any other.
    if (place + 1 < factors.length && isOnesRow(factors[place].value)) continue;
    const fault =
      factors[place].operator === "beside" && neighbourFault(factors[place - 1].value, factors[place].value);
    if (fault) return report.fault(fault);
  }
}

export function checkIndex(target: S.Expression, opener: Token): void {
  if (!opener.contents?.hasSemicolon && !opener.contents?.hasClause) return;
  const name = excerpt(target.span);
  const hint = `to multiply, write ${name} * [...]; for an entry, write ${name}[i, j]`;
  throw new Fault(
    "bad-brackets",
    opener,
    `square brackets that touch ${name} are an index, but these hold a matrix`,
    hint,
  );
}

export function literalOf(rows: readonly Row[], opener: Token, span: Span, report: Report): S.List | S.Grid {
  const isSpaced = ({ items, commas }: Row): boolean => commas < items.length - 1;
  const mixed = rows.find((row) => isSpaced(row) && row.commas > 0);
  if (mixed) {
    const where = joinSpans(mixed.items[0].span, mixed.items[mixed.items.length - 1].span);
    const hint = /,\s*[\r\n]/.test(textOf(where))
      ? 'a comma at the end of a line continues the row; end a row with ";" or with nothing'
      : "use commas throughout or spaces throughout; inside square brackets, write a product as 2x or 2 * x";
    report.error("bad-brackets", where, "some of these items are parted by commas and some by spaces", hint);
  }
  const isGrid = rows.length > 1 || rows.some(isSpaced) || (rows.length === 1 && opener.contents?.hasSemicolon);
  return isGrid
    ? { kind: "grid", rows: rows.map((row) => row.items), span }
    : { kind: "list", items: rows[0]?.items ?? [], span };
}
