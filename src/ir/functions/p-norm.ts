import { largestSize, lengthOf, total } from "../../linalg/vector.js";
import { combine, scale, subtract } from "../affine.js";
import { awayFromZero, NONNEGATIVE, type Atom, type ConeBuilder } from "../atom.js";
import type { Affine } from "../model.js";
import { ABS } from "./abs.js";
import { MAX } from "./max.js";

/** Between this and its inverse, squares neither overflow nor lose digits. */
const SAFE_LENGTH = 1e-100;

/** Σ|vᵢ|ᵖ ≤ tᵖ holds if there are shares rᵢ that add up to t, with |vᵢ| ≤ rᵢ^(1/p)·t^(1 − 1/p). */
function lowerNorm(order: number, entries: readonly Affine[], builder: ConeBuilder): Affine {
  if (order === 1) return combine(entries.map((entry) => ABS.lower([entry], builder)));
  if (order === Infinity)
    return MAX.lower(
      entries.flatMap((entry) => [entry, scale(entry, -1)]),
      builder,
    );
  const bound = builder.variable();
  if (order === 2) builder.secondOrder(bound, entries);
  else {
    const shares = entries.map(() => builder.variable());
    entries.forEach((entry, k) => builder.power(shares[k], bound, entry, 1 / order));
    builder.zero(subtract(bound, combine(shares)));
  }
  return bound;
}

export function normAtom(order: number): Atom {
  return {
    name: "norm",
    curvature: "convex",
    isEuclideanNorm: order === 2,
    normOrder: order,
    sign: () => NONNEGATIVE,
    monotonicity: awayFromZero,
    value(entries) {
      if (order === 1) return total(entries.map(Math.abs));
      const length = order === 2 ? lengthOf(entries) : NaN;
      if (length > SAFE_LENGTH && length < 1 / SAFE_LENGTH) return length;
      const largest = largestSize(entries);
      if (order === Infinity || largest === 0 || largest === Infinity) return largest;
      const unit = 2 ** Math.ceil(Math.log2(largest));
      return unit * total(entries.map((entry) => Math.abs(entry / unit) ** order)) ** (1 / order);
    },
    lower: (entries, builder) => lowerNorm(order, entries, builder),
  };
}

export const EUCLIDEAN_NORM: Atom = normAtom(2);
