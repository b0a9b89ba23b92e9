import { textOf } from "../../diagnostics/span.js";
import type { Call, Condition, Expression, Range } from "../../parser/syntax.js";

export interface Limit {
  readonly comparator: "<" | "<=" | ">" | ">=";
  readonly bound: Expression;
}

/** Σ element, as the index runs over the range. */
export interface Series {
  readonly index: string;
  readonly range: Range;
  /** What a condition adds to the range, each as `index comparator bound`. */
  readonly limits: readonly Limit[];
  readonly element: Expression;
  /** Whether it was written with slices, whose entries are scalars. */
  readonly isSliced: boolean;
  readonly isMean: boolean;
}

/** No user can write this name. */
const PLACE = " place";

/** The entry at `PLACE` of an expression that acts entry by entry on slices. Their ranges are added to `ranges`. */
function entryOfSlices(node: Expression, ranges: Range[]): Expression {
  const each = (part: Expression): Expression => entryOfSlices(part, ranges);
  if (node.kind === "group") return { ...node, inner: each(node.inner) };
  if (node.kind === "negation") return { ...node, operand: each(node.operand) };
  if (node.kind === "sum") return { ...node, terms: node.terms.map((term) => ({ ...term, value: each(term.value) })) };
  if (node.kind === "product") {
    const before = ranges.length;
    const isEntrywise = (operator: string): boolean => ranges.length === before || operator.startsWith(".");
    const factors = node.factors.map((factor) =>
      isEntrywise(factor.operator) ? { ...factor, value: each(factor.value) } : factor,
    );
    return { ...node, factors };
  }
  if (node.kind !== "indexing" || node.subscripts.filter(({ kind }) => kind === "range").length !== 1) return node;
  const subscripts = node.subscripts.map((subscript) => {
    if (subscript.kind !== "range") return subscript;
    ranges.push(subscript);
    return { kind: "name", name: PLACE, span: subscript.span } as const;
  });
  return { ...node, subscripts };
}

function slicedSeries(entries: Expression, isMean: boolean): Series | undefined {
  const ranges: Range[] = [];
  const element = entryOfSlices(entries, ranges);
  const [range] = ranges;
  const isSame = ({ span }: Range): boolean => textOf(span) === textOf(range.span);
  return range && ranges.every(isSame)
    ? { index: PLACE, range, limits: [], element, isSliced: true, isMean }
    : undefined;
}

const TURNED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

/** A condition such as `s <= t`, if all that it does is to compare the index with other things. */
function limitsOf(condition: Condition, index: string): Limit[] | undefined {
  const isIndex = (node: Expression): boolean => node.kind === "name" && node.name === index;
  const limitAt = (comparator: string, left: Expression, right: Expression): Limit | undefined => {
    if (!(comparator in TURNED) || isIndex(left) === isIndex(right)) return undefined;
    const own = comparator as Limit["comparator"];
    return isIndex(left) ? { comparator: own, bound: right } : { comparator: TURNED[own], bound: left };
  };
  if (condition.kind === "or" || condition.kind === "not") return undefined;
  const limits =
    condition.kind === "compare"
      ? condition.comparators.map((item, k) => limitAt(item, condition.operands[k], condition.operands[k + 1]))
      : condition.operands.flatMap((part) => limitsOf(part, index));
  return limits.every((limit) => limit !== undefined) ? limits : undefined;
}

function seriesOfCall({ callee: { name }, args, clause, axis }: Call): Series | undefined {
  if ((name !== "sum" && name !== "mean") || args.length !== 1 || axis) return undefined;
  if (!clause) return slicedSeries(args[0], name === "mean");
  const [{ index, over }] = clause.loops;
  const limits = clause.condition ? limitsOf(clause.condition, index.name) : [];
  if (clause.loops.length > 1 || !limits || over.kind !== "range") return undefined;
  return { index: index.name, range: over, limits, element: args[0], isSliced: false, isMean: name === "mean" };
}

/** `sum(f(s) for s in a..b)`, `sum(x[a..b])` and their means, or `p[a..b]'x[a..b]`. */
export function seriesOf(node: Expression): Series | undefined {
  if (node.kind === "call") return seriesOfCall(node);
  if (node.kind !== "product" || node.factors.length !== 2) return undefined;
  const [{ value: left }, right] = node.factors;
  if (left.kind !== "transpose" || (right.operator !== "*" && right.operator !== "beside")) return undefined;
  if (left.operand.kind !== "indexing" || right.value.kind !== "indexing") return undefined;
  const factors = [{ operator: "*", value: left.operand } as const, { ...right, operator: ".*" } as const];
  return slicedSeries({ ...node, factors }, false);
}
