import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Chain, ConstraintStatement, Expression, Relation } from "../../parser/syntax.js";
import { countEntries, hasFiniteWeights, subtract, withConstant } from "../affine.js";
import { realValue, simplified } from "../complex/real.js";
import { areReal, imaginaryPart, realPart, type AnyValue } from "../complex/value.js";
import { plus } from "../rounding.js";
import { keepRow } from "../rows.js";
import { FormStore } from "../store.js";
import { withoutOpposedSubtotals } from "../values/subtotal.js";
import { Tally, topFrame } from "./clause.js";
import type { ExpressionCompiler } from "./expression.js";
import type { Affine, Comparison, Layout, Row } from "../model.js";
import { broadcast, commonShape } from "../values/entrywise.js";
import { failInfinite, type TermList } from "../values/terms.js";
import { checkSize, entriesOf, isSymbolic, layoutOf, type Shape } from "../values/value.js";
import { compileSides, followsLeftSide, type Side } from "./sides.js";

const REVERSED: Readonly<Record<Relation, Relation>> = { "<=": ">=", ">=": "<=", "==": "==" };

/** A bound that differs from `other` only by rounding is that number. */
export function levelled(bound: number, other: number): number {
  return plus(bound, other, -1) === 0 ? other : bound;
}

/** Gathers the rows of one constraint, one chain of comparisons at a time. */
export class RowList {
  readonly rows: Row[] = [];
  entries: number = 0;
  private readonly store: FormStore = new FormStore();

  constructor(
    private readonly terms: TermList,
    private readonly span: Span,
  ) {}

  /** sides[0] relations[0] sides[1] …; the result is the shape that they share. */
  addChain(given: readonly Side<AnyValue>[], relations: readonly Relation[]): Shape {
    if (areReal(given)) return this.addRealChain(given, relations);
    const { terms, rows } = this;
    if (relations.some((relation) => relation !== "==")) {
      const { rows: order, cols } = commonShape(given);
      const otherwise = order === cols && order > 1 ? "; for a matrix inequality, write >> or <<" : "";
      const demand = "complex numbers have no order, so the sides of an inequality must be real";
      return this.addRealChain(
        given.map((side) => ({ ...side, value: realValue(side, terms, demand, otherwise) })),
        relations,
      );
    }
    const sides = given.map((side) => ({ ...side, value: simplified(side.value, terms) }));
    if (areReal(sides)) return this.addRealChain(sides, relations);
    const [firstRow, firstEntry] = [rows.length, this.entries];
    const shape = this.addRealChain(
      sides.map((side) => ({ ...side, value: realPart(side.value) })),
      relations,
    );
    const real = rows.splice(firstRow);
    this.entries = firstEntry;
    this.addRealChain(
      sides.map((side) => ({ ...side, value: imaginaryPart(side.value) })),
      relations,
    );
    // The rows of one entry stay together.
    rows.splice(firstRow).forEach((row, k) => rows.push(real[k], Object.assign(row, { isImaginary: true })));
    return shape;
  }

  private addRealChain(sides: readonly Side[], relations: readonly Relation[]): Shape {
    const shape = commonShape(sides);
    const count = shape.rows * shape.cols;
    checkSize(this.entries + count, LIMITS.dimension, "rows", this.span);
    const lists = broadcast(sides, this.terms).map(({ value, span }) => entriesOf(value, span));
    const isData = sides.map(({ value }) => !isSymbolic(value));
    const isRange =
      sides.length === 3 && isData[0] && isData[2] && relations[0] === relations[1] && relations[0] !== "==";
    if (count > 1) this.store.reserve(count, Math.max(...lists.map(countEntries)));
    const followsLeft = followsLeftSide(sides);
    for (let k = 0; k < count; k++, this.entries++) {
      const at = (side: number): Affine => lists[side][lists[side].length === 1 ? 0 : k];
      if (isRange) {
        const [low, high] = relations[0] === "<=" ? [0, 2] : [2, 0];
        this.addRow(at(1), at(low).constant, at(high).constant, false);
        continue;
      }
      relations.forEach((relation, link) => {
        // The dual is the rate as the `end` side rises: a chain's outer side, else the constant one, else the right.
        const isLeft = relations.length > 1 ? link === 0 : followsLeft;
        const [rest, end] = isLeft ? [link + 1, link] : [link, link + 1];
        const [body, bound] = isData[end]
          ? [at(rest), at(end).constant]
          : [withoutOpposedSubtotals(subtract(at(rest), at(end)), this.terms), 0];
        const direction = isLeft ? REVERSED[relation] : relation;
        const isInner = link > 0 && link < relations.length - 1;
        this.addRow(body, direction === "<=" ? -Infinity : bound, direction === ">=" ? Infinity : bound, isInner);
      });
    }
    return shape;
  }

  private addRow(body: Affine, low: number, high: number, inner: boolean): void {
    const { span, entries: entry } = this;
    const upper = levelled(high, body.constant);
    const lower = levelled(levelled(low, body.constant), upper);
    if (!hasFiniteWeights(body) || Number.isNaN(body.constant)) failInfinite(span);
    this.terms.spend(body.columns.length, span);
    const isVacuous =
      body.constant === Infinity ? upper === Infinity : body.constant === -Infinity && lower === -Infinity;
    if (isVacuous) {
      this.rows.push(keepRow({ body: withConstant(body, 0), lower: -Infinity, upper: Infinity, entry }, this.store));
      return;
    }
    if (lower === Infinity || upper === -Infinity || !Number.isFinite(body.constant)) {
      const hint = "an upper bound may be inf and a lower bound -inf, but not the other way round";
      fail("not-a-number", span, `${excerpt(span)} asks for an infinite value`, hint);
    }
    this.rows.push(keepRow(inner ? { body, lower, upper, entry, inner } : { body, lower, upper, entry }, this.store));
  }
}

export function buildConstraint(
  statement: ConstraintStatement<Chain>,
  name: string,
  compiler: ExpressionCompiler,
  terms: TermList,
  hasVariable: (expression: Expression) => boolean,
): Comparison {
  const { span, relations } = statement;
  const loop = statement.clause && compiler.clauses.compile(statement.clause, topFrame());
  const frame = loop?.frame ?? topFrame();
  const sides = compileSides(statement.sides, frame, compiler, hasVariable, span);
  const listed = sides.filter((side) => side.length > 1);
  const list = new RowList(terms, span);
  const addStep = (): Shape => {
    if (listed.length === 0)
      return list.addChain(
        sides.map(([only]) => only()),
        relations,
      );
    const first = list.entries;
    listed[0].forEach((_, k) =>
      list.addChain(
        sides.map((side) => side[side.length > 1 ? k : 0]()),
        relations,
      ),
    );
    return { rows: list.entries - first, cols: 1 };
  };
  if (!loop) return { kind: "comparison", name, span, layout: layoutOf(addStep()), rows: list.rows };

  const indices: number[][] = [];
  const counts: number[] = [];
  let first: Shape | undefined;
  const tally = new Tally(LIMITS.dimension, "rows", span);
  loop.forEach((toCome) => {
    const shape = addStep();
    tally.add(shape.rows * shape.cols, toCome);
    first ??= shape;
    counts.push(shape.rows * shape.cols);
    indices.push(loop.cells.map(({ value }) => value));
  });
  if (counts.some((count) => count !== counts[0])) {
    const flat = indices.flatMap((step, k) => Array.from({ length: counts[k] }, (_, place) => [...step, place + 1]));
    return { kind: "comparison", name, span, layout: { lengths: [flat.length] }, rows: list.rows, indices: flat };
  }
  const labels = loop.labels();
  const stepLabels = labels && indices.map(([index]) => labels[index - 1]);
  const inner = first && counts[0] !== 1 ? layoutOf(first) : undefined;
  const layout: Layout = inner
    ? {
        lengths: [counts.length, counts[0]],
        labels: [stepLabels, inner.lengths.length === 1 ? inner.labels?.[0] : undefined],
      }
    : { lengths: [counts.length], labels: [stepLabels] };
  return { kind: "comparison", name, span, layout, rows: list.rows, indices };
}
