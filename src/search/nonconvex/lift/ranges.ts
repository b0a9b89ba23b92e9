import type { Sign } from "../../../ir/atom.js";
import type { Affine, AtomTerm, Model, Term } from "../../../ir/model.js";
import { QUOTIENT, RATIO } from "../../../ir/values/division.js";
import { forEachEntry } from "../../../linalg/algebra.js";
import { EVERYTHING, productOf, rangeOfForm, squareOf, sumOf, type Interval } from "../bounds/interval.js";
import type { Box } from "../../box.js";

export function signOf([lower, upper]: Interval): Sign {
  return { nonnegative: lower >= 0, nonpositive: upper <= 0 };
}

/** The values that the model's expressions can take within a box, by interval arithmetic. */
export class Ranges {
  private readonly ofTerms: Map<Term, Interval> = new Map();

  constructor(
    private readonly model: Model,
    private readonly box: Box,
  ) {}

  of(form: Affine): Interval {
    return rangeOfForm(form, (j) =>
      j < 0 ? this.ofTerm(this.model.terms[~j]) : [this.box.lower[j], this.box.upper[j]],
    );
  }

  ofTerm(term: Term): Interval {
    if (!this.ofTerms.has(term)) this.ofTerms.set(term, this.compute(term));
    return this.ofTerms.get(term) as Interval;
  }

  private compute(term: Term): Interval {
    if (term.kind === "atom") return this.ofAtom(term);
    if (term.kind === "product") {
      const { left, right } = term;
      return sumOf(
        left.map((a, k) => (left === right ? squareOf(this.of(a)) : productOf(this.of(a), this.of(right[k])))),
      );
    }
    const ranges = term.vector.map((entry) => this.of(entry));
    let range: Interval = [0, 0];
    forEachEntry(term.matrix, (i, j, value) => {
      range = sumOf([
        range,
        productOf([value, value], i === j ? squareOf(ranges[i]) : productOf(ranges[i], ranges[j])),
      ]);
    });
    return range;
  }

  /** A function that is monotone in every argument is least and largest at two corners. */
  private ofAtom({ atom, args }: AtomTerm): Interval {
    const ranges = args.map((arg, k): Interval => {
      const [lower, upper] = this.of(arg);
      return atom.needsNonnegative?.(k) ? [Math.max(0, lower), Math.max(0, upper)] : [lower, upper];
    });
    const signs = ranges.map(signOf);
    if (atom === RATIO || atom === QUOTIENT) {
      const [[least, most], ...rest] = ranges;
      const dividend = atom === RATIO ? rest[0] : sumOf(rest.map(squareOf));
      if (least < 0 === most > 0) return EVERYTHING;
      return productOf(dividend, most > 0 ? [1 / most, 1 / Math.abs(least)] : [-1 / Math.abs(most), 1 / least]);
    }
    if (atom.refusal || signs.some((sign, k) => atom.assumesNonnegative?.(k) && !sign.nonnegative)) return EVERYTHING;
    const { nonnegative, nonpositive } = atom.sign(signs);
    const range = [nonnegative ? 0 : -Infinity, nonpositive ? 0 : Infinity];
    const slopes = args.map((_, k) => atom.monotonicity(k, signs));
    for (const end of slopes.includes("neither") ? [] : [0, 1]) {
      const corner = ranges.map((each, k) => each[slopes[k] === "increasing" ? end : 1 - end] + 0);
      const value = corner.every(Number.isFinite) ? atom.value(corner) : NaN;
      // On the edge of a domain the value may be a convention, as 0/0 is, and no limit.
      if (Number.isFinite(value) && !corner.some((at, k) => at === 0 && args.length > 1 && atom.needsNonnegative?.(k)))
        range[end] = value;
    }
    return [range[0], range[1]];
  }
}
