import { fail, warning } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Chain, ConstraintStatement, Disjunction, OneOf } from "../../parser/syntax.js";
import { hasFiniteWeights, isConstant, sameAffine, ZERO } from "../affine.js";
import type { Pair } from "../complex/numbers.js";
import { areReal, isComplex, realPart, type AnyValue } from "../complex/value.js";
import type { Alternative, Choice, Condition } from "../discrete.js";
import type { Affine, Layout } from "../model.js";
import { measureRange } from "../values/indexing.js";
import { failInfinite } from "../values/terms.js";
import { checkSize, entriesOf, layoutOf, shapeOf, type Operand, type Shape } from "../values/value.js";
import { topFrame, type Frame } from "./clause.js";
import { RowList } from "./constraints.js";
import type { ExpressionCompiler } from "./expression.js";
import type { Scope } from "./scope.js";

/** For each entry of a shape, the alternatives of which one must hold. */
interface Entries {
  readonly shape: Shape;
  readonly entries: readonly (readonly Alternative[])[];
}

const SCALAR: Shape = { rows: 1, cols: 1 };

/** The real and the imaginary part of each entry. */
function pairsOf({ value, span }: Operand<AnyValue>): [re: Affine, im: Affine][] {
  const imaginary = isComplex(value) ? entriesOf(value.im, span) : [];
  return entriesOf(realPart(value), span).map((re, k) => [re, imaginary[k] ?? ZERO]);
}

function fixed(body: Affine, value: number): Condition {
  return { body, lower: value, upper: value };
}

/** Builds `a or b` and `x in {…}`. */
class ChoiceBuilder {
  private hasWarned: boolean = false;

  constructor(
    private readonly compiler: ExpressionCompiler,
    private readonly scope: Scope,
    private readonly frame: Frame,
    private readonly span: Span,
  ) {}

  oneOf({ subjects, values }: OneOf): () => Entries {
    const { compiler, frame, span } = this;
    const operands = subjects.map((node) => compiler.anyOperand(node, frame));
    const lists = values.map((node): (() => Pair[]) => {
      if (node.kind === "range") {
        const [from, to] = [compiler.operand(node.from, frame), compiler.operand(node.to, frame)];
        return () => {
          const { first, count } = measureRange(from(), to());
          checkSize(count, LIMITS.choices, "values in a set", node.span);
          return Array.from({ length: count }, (_, step): Pair => [first + step, 0]);
        };
      }
      const operand = compiler.anyOperand(node, frame);
      const numberOf = (entry: Affine): number => {
        if (isConstant(entry) && Number.isFinite(entry.constant)) return entry.constant;
        const message = `a set holds finite numbers, but ${excerpt(node.span)} is not one`;
        return fail("bad-argument", node.span, message, "for a choice between variables, write x == a or x == b");
      };
      return () => pairsOf(operand()).map(([re, im]): Pair => [numberOf(re), numberOf(im)]);
    });
    return () => {
      const numbers = lists
        .flatMap((list) => list())
        .sort((a, b) => a[0] - b[0] || a[1] - b[1])
        .filter(([re, im], k, all) => re !== all[k - 1]?.[0] || im !== all[k - 1][1]);
      if (numbers.length === 0) fail("bad-argument", span, "this set has no values");
      const subjectValues = operands.map((operand) => operand());
      const bodies = subjectValues.flatMap(pairsOf);
      const isReal = areReal(subjectValues) && numbers.every(([, im]) => im === 0);
      if (!bodies.flat().every((body) => hasFiniteWeights(body) && Number.isFinite(body.constant))) failInfinite(span);
      checkSize(bodies.length * numbers.length, LIMITS.choices, "alternatives", span);
      return {
        shape: subjects.length === 1 ? shapeOf(subjectValues[0].value) : { rows: bodies.length, cols: 1 },
        entries: bodies.map(([re, im]) =>
          numbers.map(([a, b]) => (isReal ? [fixed(re, a)] : [fixed(re, a), { ...fixed(im, b), isImaginary: true }])),
        ),
      };
    };
  }

  or({ alternatives }: Disjunction): () => Entries {
    const parts = alternatives.map((claim) => {
      if (claim.form !== "matrix-chain") return claim.form === "chain" ? this.chain(claim) : this.oneOf(claim);
      const hint = "compare an eigenvalue instead, as in lambda_min(A - B) >= 0";
      return fail("bad-argument", claim.span, "a matrix inequality cannot be an alternative", hint);
    });
    return () => this.join(parts.map((part) => part()));
  }

  private chain({ sides, relations, span }: Chain): () => Entries {
    const operands = sides.map((side) => side.map((node) => this.compiler.anyOperand(node, this.frame)));
    if (sides.some((side) => side.length > 1))
      fail("bad-argument", span, "an alternative cannot list several expressions", "write them as one vector, [x, y]");
    return () => {
      const list = new RowList(this.scope.terms, span);
      const shape = list.addChain(
        operands.map(([only]) => only()),
        relations,
      );
      const entries = Array.from({ length: list.entries }, (): [Alternative[number][]] => [[]]);
      for (const { body, lower, upper, entry, isImaginary } of list.rows)
        entries[entry][0].push({ body, lower, upper, ...(isImaginary && { isImaginary }) });
      return { shape, entries };
    };
  }

  /**
   * With vectors, `or` could choose in each entry or once for all. That is the same if only one alternative is a vector,
   * and only the second makes sense if their lengths differ.
   */
  private join(parts: readonly Entries[]): Entries {
    const vectors = parts.filter(({ entries }) => entries.length !== 1);
    const isAlike = vectors.every(({ entries }) => entries.length === vectors[0].entries.length);
    const isPlain = vectors.every(({ entries }) => entries.every(({ length }) => length === 1));
    if (isPlain && (vectors.length <= 1 || !isAlike)) {
      const whole = parts.flatMap(({ entries }) => (entries.length === 1 ? entries[0] : [entries.flat(2)]));
      return { shape: SCALAR, entries: [whole] };
    }
    if (vectors.length > 1) this.checkEntrywise(vectors, isAlike);
    const [{ shape, entries }] = vectors;
    const at = ({ entries: own }: Entries, k: number): readonly Alternative[] => own[own.length === 1 ? 0 : k];
    return { shape, entries: entries.map((_, k) => parts.flatMap((part) => at(part, k))) };
  }

  /** `w == 0 or w >= 0.05` is about each entry of one vector. Of different vectors, neither reading is the likelier. */
  private checkEntrywise([first, ...others]: readonly Entries[], isAlike: boolean): void {
    const hint =
      "to choose in each entry, index them, as in x[i] <= 0 or y[i] >= 1 for i in 1..n; to choose once, write max(x) <= 0 or min(y) >= 1, and norm(x - a, inf) <= 0 for x == a";
    const hasOneSubject =
      isAlike &&
      others.every(({ entries }) => entries.every(([[{ body }]], k) => sameAffine(body, first.entries[k][0][0].body)));
    if (!hasOneSubject)
      fail(
        "ambiguous-choice",
        this.span,
        "these alternatives are vectors, so or could choose in each entry or once for all",
        hint,
      );
    if (!this.hasWarned)
      this.scope.report(
        warning("ambiguous-choice", this.span, "or chooses in each entry of these vectors by itself", hint),
      );
    this.hasWarned = true;
  }
}

export function buildChoice(
  statement: ConstraintStatement<OneOf | Disjunction>,
  name: string,
  compiler: ExpressionCompiler,
  scope: Scope,
): Choice {
  const { span } = statement;
  const loop = statement.clause && compiler.clauses.compile(statement.clause, topFrame());
  const builder = new ChoiceBuilder(compiler, scope, loop?.frame ?? topFrame(), span);
  const step = statement.form === "or" ? builder.or(statement) : builder.oneOf(statement);
  if (!loop) {
    const { shape, entries } = step();
    return { kind: "choice", name, span, layout: layoutOf(shape), entries };
  }
  const [entries, indices]: [Entries["entries"][number][], number[][]] = [[], []];
  let [count, isOneEach] = [0, true];
  loop.forEach(() => {
    const own = step().entries;
    const values = loop.cells.map(({ value }) => value);
    isOneEach &&= own.length === 1;
    own.forEach((entry, place) => {
      checkSize((count += entry.length), LIMITS.choices, "alternatives", span);
      entries.push(entry);
      indices.push(own.length === 1 ? values : [...values, place + 1]);
    });
  });
  const labels = isOneEach ? loop.labels() : undefined;
  const layout: Layout = { lengths: [entries.length], labels: [labels && indices.map(([index]) => labels[index - 1])] };
  return { kind: "choice", name, span, layout, entries, indices };
}
