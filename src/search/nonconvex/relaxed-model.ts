import { splitIntoBlocks } from "../../canon/quadratic/blocks.js";
import { expand } from "../../canon/quadratic/expand.js";
import { extremesOf } from "../../canon/quadratic/spectrum.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, joinSpans, type Span } from "../../diagnostics/span.js";
import { add, column, combine, isLinear, scale } from "../../ir/affine.js";
import type { Affine, Model } from "../../ir/model.js";
import { expandShared } from "../../ir/shared.js";
import type { Box } from "../box.js";
import { Frame } from "./frame.js";
import { ModelWriter } from "./lift/as-model.js";
import type { Factored } from "./lift/builder.js";
import { withoutChoices } from "./lift/choices.js";
import { centreOfFactors } from "./lift/expand.js";
import { multiplyOut } from "./lift/multiply.js";
import { lift, type Lifted } from "./lift/lift.js";
import { squaresOfBlock } from "./lift/squares.js";
import { envelopeOf, type Product } from "./linear/products.js";
import { recentred, rootOf } from "./root.js";
import { describeUnbounded } from "./unbounded.js";

/** A convex model that no point of a nonconvex one beats, and what was done to each nonconvex part. */
export interface Relaxed {
  readonly model: Model;
  readonly notes: readonly { readonly span: Span; readonly says: string }[];
}

/** A quadratic with more products than this is made convex by a shift of its diagonal, which needs only the squares. */
const MOST_PRODUCTS = 5000;
const SHIFT_MARGIN = 1.001;

function isConvex({ terms }: Factored, sign: number, span: Span): boolean {
  const signed = terms.map(({ weight, term }) => ({ weight: sign * weight, term }));
  if (signed.every(({ weight, term }) => weight > 0 && term.kind === "product" && term.left === term.right))
    return true;
  const { lone, blocks } = splitIntoBlocks(expand(signed, span).matrix);
  return lone.every(([, value]) => value > 0) && blocks.every((block) => squaresOfBlock(block) !== undefined);
}

/** The bounds that the rows imply. If they show that there is no point, any will do. */
function impliedBox(model: Model, lifted: Lifted): Box {
  const frame = new Frame(model, lifted, centreOfFactors(lifted));
  const { expanded } = frame;
  const root = rootOf({ program: expanded.program, expanded }, Infinity);
  const { lower, upper } = recentred(frame, (root ?? expanded).program.box).known;
  const tidy = (end: number): number => Number(end.toPrecision(11));
  return { lower: lower.map(tidy), upper: upper.map(tidy) };
}

class Relaxer {
  readonly notes: Relaxed["notes"][number][];
  readonly writer: ModelWriter;
  private readonly products: Map<number, Product> = new Map();
  private readonly box: Box;

  constructor(
    private readonly model: Model,
    private readonly lifted: Lifted,
  ) {
    this.writer = new ModelWriter(model, lifted);
    this.box = impliedBox(model, lifted);
    this.notes = lifted.notes.map(({ span, how }) => ({
      span,
      says: `${excerpt(span)} is put in quadratic form: ${how}`,
    }));
  }

  /** A convex form that can be at or below sign·body, times that sign. A new variable stands for each product. */
  relaxed({ terms, linear }: Factored, sign: number, span: Span): Affine {
    const body = multiplyOut(terms, linear, span);
    const { first, second, weights } = body;
    if (weights.length > MOST_PRODUCTS && weights.length > 2 * new Set(second).size)
      return this.shifted({ terms, linear }, sign, span);
    const squares = first.filter((j, k) => j === second[k]).length;
    const counts = [
      [weights.length - squares, "product"],
      [squares, "square"],
    ] as const;
    const parts = counts
      .filter(([count]) => count > 0)
      .map(([count, word]) => `${count} ${word}${count > 1 ? "s" : ""}`);
    const spans = terms.map(({ term }) => term.span).sort((a, b) => a.start - b.start);
    const own =
      spans[0].start >= span.start && spans[spans.length - 1].end <= span.end
        ? joinSpans(spans[0], spans[spans.length - 1])
        : span;
    const how = [
      weights.length > squares && "McCormick's four planes",
      squares > 0 && "a parabola and its chord",
    ].filter(Boolean);
    const says = `${excerpt(own)} has ${parts.join(" and ")}; each is a new variable, between ${how.join(", or ")}`;
    if (parts.length > 0) this.notes.push({ span, says });
    return combine(
      [body.linear, ...Array.from(first, (i, k) => column(this.productOf(i, second[k], span).column))],
      [1, ...weights],
    );
  }

  /** q + α·Σ(x² − w), where w stands for x² and α is the size of the eigenvalue that curves most the wrong way. */
  private shifted({ terms, linear }: Factored, sign: number, span: Span): Affine {
    const { columns, matrix } = expand(terms, span);
    const { smallest, largest } = extremesOf(matrix);
    const alpha = SHIFT_MARGIN * (sign > 0 ? -smallest : -largest);
    const entries = columns.map((j) => column(j));
    const squares = columns.map((j) => column(this.productOf(j, j, span).column));
    const says = `its ${columns.length} variables have too many products to relax one by one, so ${Number(alpha.toPrecision(3))} times each square is added, which makes it convex, and taken off again as a new variable below its chord`;
    this.notes.push({ span, says });
    const term = { kind: "product", left: entries, right: entries, span } as const;
    return this.writer.formOf({
      terms: [...terms, { weight: alpha, term }],
      linear: add(linear, combine(squares), -alpha),
    });
  }

  /** A linear equality times a variable is one more equality, where all its products are there (RLT). */
  multiplyEqualities(): void {
    const factors = new Set([...this.products.values()].flatMap(({ first, second }) => [first, second]));
    for (const { body, lower, upper } of this.lifted.rows) {
      const { columns, weights, constant } = body.linear;
      if (body.terms.length > 0 || lower < upper || columns.length < 2 || !factors.has(columns[0])) continue;
      for (const j of factors) {
        if (!columns.every((i) => this.products.has(this.keyOf(i, j)))) continue;
        const products = columns.map((i) => column(this.products.get(this.keyOf(i, j))?.column as number));
        this.writer.add(combine([...products, column(j)], [...weights, constant - lower]), 0, 0);
      }
    }
  }

  noteUnbounded(): void {
    const { lower, upper } = this.box;
    const factors = [...this.products.values()].flatMap(({ first, second }) => [first, second]);
    const open = factors.filter((j) => upper[j] - lower[j] === Infinity);
    if (open.length === 0) return;
    const { span, names } = describeUnbounded(this.model, this.lifted, open);
    this.notes.push({
      span,
      says: `the rows alone give no bounds on ${names}, so the planes that need them are left out; a search derives more`,
    });
  }

  private keyOf(i: number, j: number): number {
    return Math.min(i, j) * this.lifted.size + Math.max(i, j);
  }

  private productOf(first: number, second: number, span: Span): Product {
    const { writer, box, lifted } = this;
    let product = this.products.get(this.keyOf(first, second));
    if (product) return product;
    const w = writer.variable();
    product = { first, second, column: w.columns[0], tendsDown: true, tendsUp: true };
    this.products.set(this.keyOf(first, second), product);
    const isSquare = first === second;
    for (const { columns, weights, lower, upper } of envelopeOf(product, box, lifted.isInteger))
      if (!isSquare || upper < Infinity || lifted.isInteger[first])
        writer.add(combine(Array.from(columns, column), weights), lower + 0, upper + 0);
    const entries = [column(first)];
    if (isSquare)
      writer.add(
        writer.formOf({
          terms: [{ weight: 1, term: { kind: "product", left: entries, right: entries, span } }],
          linear: scale(w, -1),
        }),
        -Infinity,
        0,
      );
    return product;
  }
}

/** McCormick's relaxation within the bounds that the rows imply. Each side that is convex stays as it is. */
export function relaxNonconvex(written: Model): Relaxed {
  const { model, integers } = withoutChoices(expandShared(written, LIMITS.writtenOut));
  const lifted = lift(model, integers);
  const relaxer = new Relaxer(model, lifted);
  const { writer } = relaxer;
  const { objective, objectiveSpan } = lifted;
  const value = isConvex(objective, 1, objectiveSpan)
    ? writer.formOf(objective)
    : relaxer.relaxed(objective, 1, objectiveSpan);
  for (const row of lifted.rows) {
    const { body, lower, upper, span } = row;
    const keepsUpper = upper < Infinity && isConvex(body, 1, span);
    const keepsLower = lower > -Infinity && isConvex(body, -1, span);
    if (keepsLower || keepsUpper)
      writer.replace(row, writer.formOf(body), keepsLower ? lower : -Infinity, keepsUpper ? upper : Infinity);
    const below = upper < Infinity && !keepsUpper ? relaxer.relaxed(body, 1, span) : undefined;
    const above =
      lower > -Infinity && !keepsLower && !(below && isLinear(below)) ? relaxer.relaxed(body, -1, span) : undefined;
    // A linear stand-in serves for both sides.
    if (below) writer.replace(row, below, isLinear(below) ? lower : -Infinity, upper);
    if (above) writer.replace(row, above, lower, isLinear(above) ? upper : Infinity);
  }
  relaxer.multiplyEqualities();
  relaxer.noteUnbounded();
  return { model: writer.finish(value), notes: relaxer.notes };
}
