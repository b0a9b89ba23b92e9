import { semidefiniteCone } from "../../cones/semidefinite.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, wholeOrDots, type Span } from "../../diagnostics/span.js";
import { trianglePlace, triangleSize } from "../../linalg/triangle.js";
import type { ConstraintStatement, Expression, MatrixChain } from "../../parser/syntax.js";
import { countEntries, countTerms, hasFiniteWeights, isLinear, scale, subtract } from "../affine.js";
import { checkHermitian, embedded } from "../complex/hermitian.js";
import { areReal, joinParts, type AnyValue } from "../complex/value.js";
import type { Affine, MatrixLink, Membership } from "../model.js";
import { FormList } from "../store.js";
import { addValues } from "../values/entrywise.js";
import { checkOrder, semidefiniteMembers, symmetricTriangle } from "../values/symmetric.js";
import { failInfinite, type TermList } from "../values/terms.js";
import {
  checkSize,
  describeOperand,
  entriesOf,
  isScalar,
  sameShape,
  shapeOf,
  type Operand,
  type Shape,
} from "../values/value.js";
import { Tally, topFrame } from "./clause.js";
import type { ExpressionCompiler } from "./expression.js";
import { compileSides, followsLeftSide, type Side } from "./sides.js";

/** The square shape of the sides. Beside a matrix the only scalar is 0, since 1 could mean the identity or all ones. */
function sharedShape(sides: readonly Operand<AnyValue>[], span: Span): Shape {
  const matrix = sides.find(({ value }) => !isScalar(value)) ?? sides[0];
  const shape = shapeOf(matrix.value);
  if (shape.rows !== shape.cols || shape.rows === 0) {
    const hint = "to compare entry by entry, write >= or <=";
    fail("shape-mismatch", matrix.span, `>> and << compare square matrices, but ${describeOperand(matrix)}`, hint);
  }
  for (const side of sides) {
    if (side.value === 0 || sameShape(shapeOf(side.value), shape)) continue;
    const hint = isScalar(side.value)
      ? `the only scalar allowed here is 0; for a multiple of the identity, write ${asFactor(side.span)} * eye(${shape.rows})`
      : undefined;
    fail("shape-mismatch", span, `${describeOperand(matrix)}, but ${describeOperand(side)}`, hint);
  }
  checkOrder(shape.rows, span);
  return shape;
}

function asFactor(span: Span): string {
  const text = wholeOrDots(span);
  return /.[-+]|…/.test(text) ? `(${text})` : text;
}

function checkAffine(entries: readonly Affine[], { terms }: TermList, span: Span): void {
  const curved = entries.find((entry) => !isLinear(entry));
  if (curved) {
    const term = terms[~curved.columns[countTerms(curved) - 1]];
    const hint =
      term.kind === "atom"
        ? "put a new variable in its place, and bound that in a constraint of its own"
        : "a Schur complement may help: X >> x x' is [X x; x' 1] >> 0. In A'P + P A with both unknown, change variables so that each product is one";
    fail(
      "not-convex",
      term.span,
      `a matrix inequality must be affine in the variables, and ${excerpt(term.span)} is not`,
      hint,
    );
  }
  if (!entries.every((entry) => hasFiniteWeights(entry) && Number.isFinite(entry.constant))) failInfinite(span);
}

type MatrixCone = Pick<Membership, "cone" | "members" | "isHermitian">;

/** greater − lesser is semidefinite. A Hermitian matrix is so if its real embedding is. */
export function matrixInequality(
  greater: Operand<AnyValue>,
  lesser: Operand<AnyValue>,
  terms: TermList,
  span: Span,
): MatrixCone {
  const sides = [greater, lesser];
  if (areReal(sides)) return realInequality(sides[0], sides[1], terms, span);
  sharedShape(sides, span);
  const difference = { value: joinParts(sides, (parts) => addValues(parts, [1, -1], terms, span)), span };
  const real = embedded(difference);
  checkAffine(entriesOf(real.value, span), terms, span);
  checkHermitian(difference, lesser.value === 0 ? excerpt(greater.span) : "the difference of the two sides", terms);
  return { ...realInequality(real, { value: 0, span }, terms, span), isHermitian: true };
}

function realInequality(greater: Operand, lesser: Operand, terms: TermList, span: Span): MatrixCone {
  const { rows: order } = sharedShape([greater, lesser], span);
  const [high, low] = [greater, lesser].map((side) =>
    side.value === 0 ? undefined : terms.writtenOut(entriesOf(side.value, side.span), span),
  );
  const entries = !low
    ? (high ?? entriesOf(0, span))
    : low.map((entry, k) => (high ? subtract(high[k], entry) : scale(entry, -1)));
  checkAffine(entries, terms, span);
  const subject = high && low ? "the difference of the two sides" : excerpt((high ? greater : lesser).span);
  const triangle = symmetricTriangle(entries, order, subject, span);
  terms.spend(countEntries(triangle), span);
  return {
    cone: semidefiniteCone(order),
    members: FormList.of(semidefiniteMembers(order, (i, j) => triangle[trianglePlace(order, i, j)])),
  };
}

/** As in a comparison, the dual follows a chain's outer sides, else the constant side, else the right. */
function followedSide(sides: readonly Side<AnyValue>[], link: number): number | undefined {
  if (sides.length === 2) return followsLeftSide(sides) ? 0 : 1;
  return link === 0 ? 0 : link === sides.length - 2 ? link + 1 : undefined;
}

/** One cone for each link of the chain, for each listed expression and each step of the clause. They share the name. */
export function buildMatrixInequalities(
  { span, relations, clause, sides: written }: ConstraintStatement<MatrixChain>,
  name: string,
  compiler: ExpressionCompiler,
  terms: TermList,
  hasVariable: (expression: Expression) => boolean,
): Membership[] {
  const loop = clause && compiler.clauses.compile(clause, topFrame());
  const sides = compileSides(written, loop?.frame ?? topFrame(), compiler, hasVariable, span);
  const listed = sides.filter((side) => side.length > 1);
  const cones: Membership[] = [];
  let rows = 0;
  const addChain = (chain: readonly Side<AnyValue>[], indices: readonly number[]): void => {
    const { rows: order } = sharedShape(chain, span);
    checkSize(
      (rows += relations.length * triangleSize(areReal(chain) ? order : 2 * order)),
      LIMITS.dimension,
      "rows",
      span,
    );
    relations.forEach((relation, k) => {
      const [greater, lesser] = relation === ">>" ? [k, k + 1] : [k + 1, k];
      const followed = followedSide(chain, k);
      const link: MatrixLink = {
        rises: followed === lesser ? "lesser" : followed === greater ? "greater" : "neither",
        indices,
      };
      cones.push({
        kind: "membership",
        name,
        span,
        link,
        ...matrixInequality(chain[greater], chain[lesser], terms, span),
      });
    });
  };
  const addStep = (indices: readonly number[]): void => {
    if (listed.length === 0)
      return addChain(
        sides.map(([only]) => only()),
        indices,
      );
    listed[0].forEach((_, k) =>
      addChain(
        sides.map((side) => side[side.length > 1 ? k : 0]()),
        [...indices, k + 1],
      ),
    );
  };
  const tally = new Tally(LIMITS.dimension, "rows", span);
  if (!loop) addStep([]);
  loop?.forEach((toCome) => {
    const before = rows;
    addStep(loop.cells.map(({ value }) => value));
    tally.add(rows - before, toCome);
  });
  return cones;
}
