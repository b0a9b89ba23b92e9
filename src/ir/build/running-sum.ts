import { ModelError } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type { Expression } from "../../parser/syntax.js";
import { add, ZERO } from "../affine.js";
import { plus } from "../rounding.js";
import type { LazyValue } from "../values/deferred.js";
import { scaleValue } from "../values/entrywise.js";
import { measureRange } from "../values/indexing.js";
import { PrefixSums } from "../values/prefix-sums.js";
import type { TermList } from "../values/terms.js";
import { checkSize, entriesOf, fromEntries, numberOf, sameShape, SCALAR, shapeOf } from "../values/value.js";
import type { Operand, Shape, Value } from "../values/value.js";
import type { Frame, OperandCompiler } from "./clause.js";
import { indicesIn } from "./mentions.js";
import { keyOf } from "./reuse.js";
import { seriesOf, type Limit } from "./series.js";

type Thunk = () => LazyValue;

/** Ranges that overlap by fewer steps than this are added up afresh. */
const LONG_OVERLAP = 32;

type Steps = ReturnType<typeof measureRange>;

function limited({ first, count }: Steps, comparator: Limit["comparator"], operand: Operand): Steps {
  const given = numberOf(operand, "a side of a condition");
  const bound = plus(given, Math.round(given), -1) === 0 ? Math.round(given) : given;
  const low = comparator === ">" ? Math.floor(bound) + 1 : comparator === ">=" ? Math.ceil(bound) : first;
  const high = comparator === "<" ? Math.ceil(bound) - 1 : comparator === "<=" ? Math.floor(bound) : Infinity;
  const start = Math.min(Math.max(first, low), first + count);
  return { first: start, count: Math.max(0, Math.min(first + count, high + 1) - start) };
}

/** The running totals of a series, forwards and backwards from one step, with a list for each entry of its elements. */
class Totals {
  first: number;
  count: number = 0;
  private readonly forwards: PrefixSums[] = [];
  private readonly backwards: PrefixSums[] = [];

  constructor(
    private readonly origin: number,
    private readonly elementAt: (step: number) => Value,
    private shape: Shape | undefined,
    private readonly terms: TermList,
    private readonly span: Span,
  ) {
    this.first = origin;
  }

  /** The sum of `count` steps; undefined if an element is infinite, faulty or of another shape. */
  sum(first: number, count: number): Value | undefined {
    for (; this.first > first; this.first--, this.count++) if (!this.take(this.first - 1, this.backwards)) return;
    for (; this.first + this.count < first + count; this.count++)
      if (!this.take(this.first + this.count, this.forwards)) return;
    const [start, end] = [first - this.origin, first + count - this.origin];
    const entries = this.forwards.map((sums, k) =>
      add(
        end > 0 ? sums.between(Math.max(0, start), end) : ZERO,
        start < 0 ? this.backwards[k].between(Math.max(0, -end), -start) : ZERO,
      ),
    );
    return fromEntries(this.shape as Shape, entries);
  }

  private take(step: number, lists: PrefixSums[]): boolean {
    try {
      const value = this.elementAt(step);
      const entries = entriesOf(value, this.span);
      if (!sameShape((this.shape ??= shapeOf(value)), shapeOf(value))) return false;
      entries.forEach((entry, k) => (lists[k] ??= new PrefixSums(true, this.terms, this.span)).push(entry));
      return entries.every(({ constant }) => Number.isFinite(constant));
    } catch (fault) {
      // Adding up afresh reports it in the user's own terms.
      if (fault instanceof ModelError && !fault.diagnostics.some(({ code }) => code === "too-large")) return false;
      throw fault;
    }
  }
}

/**
 * A sum whose range moves with an outer index that its elements do not use, as in sum(u[1..t]), is the difference of two
 * running totals. Undefined for any other expression. `compileAfresh` gives the ordinary way to its value.
 */
export function compileRunningSum(
  node: Expression,
  frame: Frame,
  { operand, terms }: { readonly operand: OperandCompiler; readonly terms: TermList },
  compileAfresh: (frame: Frame) => Thunk,
): Thunk | undefined {
  const series = seriesOf(node);
  if (!series || frame.indices.has(series.index)) return undefined;
  const { index, range, limits, element, isSliced, isMean } = series;
  const used = indicesIn(element, frame);
  const cell = { value: 0, level: frame.level };
  const inside = { ...frame, indices: new Map(frame.indices).set(index, cell), level: frame.level + 1, nested: [] };
  const bounds = limits.map(({ bound }) => bound);
  if (bounds.some((bound) => indicesIn(bound, inside).includes(cell))) return undefined;
  if ([range.from, range.to, ...bounds].every((end) => indicesIn(end, frame).every((cell) => used.includes(cell))))
    return undefined;

  // Its steps are counted as they are taken, since most never are.
  const afresh = compileAfresh({ ...frame, nested: [] });
  const boundsAt = bounds.map((bound) => operand(bound, frame));
  const [from, to, compute] = [operand(range.from, frame), operand(range.to, frame), operand(element, inside)];
  const elementAt = (step: number): Value => {
    cell.value = step;
    return compute().value;
  };
  /** For each value of the indices that the elements use, the last range or the totals. */
  const covered = new Map<number | string, Totals | Steps>();
  let steps = 0;
  let isPlain = true;
  return () => {
    const { first, count } = limits.reduce(
      (steps, { comparator }, k) => (steps.count > 0 ? limited(steps, comparator, boundsAt[k]()) : steps),
      measureRange(from(), to()),
    );
    const key = keyOf(used);
    let known = covered.get(key) ?? { first, count: 0 };
    const overlap = Math.min(first + count, known.first + known.count) - Math.max(first, known.first);
    if (!(known instanceof Totals)) {
      const isWorthIt = overlap >= LONG_OVERLAP && terms.shared.isWorthSharing(overlap, node.span);
      known = isWorthIt
        ? new Totals(first, elementAt, isSliced ? SCALAR : undefined, terms, node.span)
        : { first, count };
      covered.set(key, known);
    }
    const totals = isPlain && overlap > 0 && known instanceof Totals ? known : undefined;
    if (totals || !isSliced) steps += count - (totals ? overlap : 0);
    checkSize(steps, LIMITS.loopSteps, "steps or more", node.span);
    if (!totals) return afresh();
    const sum = totals.sum(first, count);
    isPlain = sum !== undefined;
    return sum === undefined ? afresh() : scaleValue(sum, isMean ? 1 / count : 1, node.span);
  };
}
