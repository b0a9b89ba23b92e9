import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import { isLinear } from "../../ir/affine.js";
import type { Affine, FormTerm, Term } from "../../ir/model.js";
import { toSparse } from "../../linalg/sparse.js";
import { Triplets } from "../reading/triplets.js";

/** linear + Σ v·xᵢ·xⱼ, with each pair i ≤ j listed once, in order. */
export interface Polynomial {
  readonly linear: Affine;
  readonly products?: Triplets;
}

/** weight·left·right */
interface Pair {
  readonly weight: number;
  readonly left: Affine;
  readonly right: Affine;
}

/** A product takes about 32 characters, so more than this would not fit in a file. */
const MOST_PRODUCTS = Math.min(LIMITS.nonzeros, LIMITS.fileBytes / 32);

/** A sum of affine forms, at a cost that follows their entries and not the number of variables. */
class Accumulator {
  private readonly sums: Float64Array;
  private readonly isUsed: Uint8Array;
  private used: number[] = [];
  constant: number = 0;

  constructor(size: number) {
    this.sums = new Float64Array(size);
    this.isUsed = new Uint8Array(size);
  }

  /** Leaves out the columns before `first`. */
  add({ columns, weights, constant }: Affine, factor: number, first: number = 0): void {
    if (factor === 0) return;
    this.constant += factor * constant;
    for (let k = columns.length - 1; k >= 0 && columns[k] >= first; k--) {
      const column = columns[k];
      if (this.isUsed[column] === 0) this.used.push(column);
      this.isUsed[column] = 1;
      this.sums[column] += factor * weights[k];
    }
  }

  /** The sum so far, after which it is 0 again. */
  take(): Affine {
    const columns = this.used.filter((column) => this.sums[column] !== 0).sort((a, b) => a - b);
    const form = { columns, weights: columns.map((column) => this.sums[column]), constant: this.constant };
    for (const column of this.used) this.sums[column] = this.isUsed[column] = 0;
    this.used = [];
    this.constant = 0;
    return form;
  }
}

/** Multiplies out the products and quadratic forms of one model. */
export class Expander {
  private readonly sum: Accumulator;
  private productCount: number = 0;

  constructor(
    private readonly terms: readonly Term[],
    size: number,
  ) {
    this.sum = new Accumulator(size);
  }

  expand(body: Affine, span: Span): Polynomial {
    if (isLinear(body)) return { linear: body };
    const pairs = body.columns.flatMap((column, k) =>
      column < 0 ? this.pairsOf(this.terms[~column], body.weights[k]) : [],
    );
    for (const { left, right } of pairs) this.checkCount((left.columns.length * right.columns.length) / 2, span);
    this.sum.add(body, 1);
    for (const { weight, left, right } of pairs) {
      this.sum.add(right, weight * left.constant);
      this.sum.add({ ...left, constant: 0 }, weight * right.constant);
    }
    const linear = this.sum.take();
    const products = this.productsOf(pairs, span);
    return products.v.length === 0 ? { linear } : { linear, products };
  }

  private checkCount(count: number, span: Span): void {
    if (count <= MOST_PRODUCTS) return;
    const message = `multiplied out, the model has more than ${MOST_PRODUCTS.toLocaleString("en-US")} products`;
    fail("too-large", span, message, "CBF keeps squares and factors as they are: use --to cbf");
  }

  private pairsOf(term: Term, weight: number): Pair[] {
    const isFlat = (forms: readonly Affine[]): boolean => forms.every(isLinear);
    if (term.kind === "product" && isFlat(term.left) && isFlat(term.right)) {
      return term.left.map((left, k) => ({ weight, left, right: term.right[k] }));
    }
    if (term.kind === "form" && isFlat(term.vector)) return this.pairsOfForm(term, weight);
    return fail("cannot-write", term.span, "this is neither linear nor quadratic, so the format cannot hold it");
  }

  /** v'Mv = Σⱼ (Σᵢ Mᵢⱼ·vᵢ)·vⱼ */
  private pairsOfForm({ vector, matrix }: FormTerm, weight: number): Pair[] {
    const { start, index, values } = toSparse(matrix);
    return vector.map((right, j) => {
      for (let p = start[j]; p < start[j + 1]; p++) this.sum.add(vector[index[p]], values[p]);
      return { weight, left: this.sum.take(), right };
    });
  }

  /** Row i of the upper triangle gathers, from each factor that has xᵢ, the other factor from xᵢ on. That counts xᵢ² twice. */
  private productsOf(pairs: readonly Pair[], span: Span): Triplets {
    const partners = new Map<number, { readonly forms: Affine[]; readonly factors: number[] }>();
    const gather = (own: Affine, other: Affine, weight: number): void =>
      own.columns.forEach((column, k) => {
        const found = partners.get(column) ?? { forms: [], factors: [] };
        found.forms.push(other);
        found.factors.push(weight * own.weights[k]);
        partners.set(column, found);
      });
    for (const { weight, left, right } of pairs) {
      gather(left, right, weight);
      gather(right, left, weight);
    }
    const products = new Triplets();
    for (const [i, { forms, factors }] of [...partners].sort(([a], [b]) => a - b)) {
      forms.forEach((form, k) => this.sum.add(form, factors[k], i));
      const { columns, weights } = this.sum.take();
      this.checkCount((this.productCount += columns.length), span);
      columns.forEach((j, k) => products.add(i, j, i === j ? weights[k] / 2 : weights[k]));
    }
    return products;
  }
}
