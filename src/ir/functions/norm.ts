import { fail } from "../../diagnostics/diagnostic.js";
import { largestSize, total } from "../../linalg/vector.js";
import type { Norm } from "../../parser/syntax.js";
import { combine, scale, subtract } from "../affine.js";
import { awayFromZero, NONNEGATIVE, type Atom, type ConeBuilder } from "../atom.js";
import type { Affine } from "../model.js";
import { unsupported } from "../unsupported.js";
import { entriesOf, fromAffine, numberOf, type Operand, type Value } from "../values/value.js";
import { checkVector, type CallSite, type FunctionDefinition } from "./definition.js";
import { ABS } from "./abs.js";
import { MAX } from "./max.js";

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

function normAtom(order: number): Atom {
  return {
    name: "norm",
    curvature: "convex",
    isEuclideanNorm: order === 2,
    sign: () => NONNEGATIVE,
    monotonicity: awayFromZero,
    value(entries) {
      if (order === 1) return total(entries.map(Math.abs));
      const largest = largestSize(entries);
      if (order === Infinity || largest === 0 || largest === Infinity) return largest;
      const unit = 2 ** Math.ceil(Math.log2(largest));
      return unit * total(entries.map((entry) => Math.abs(entry / unit) ** order)) ** (1 / order);
    },
    lower: (entries, builder) => lowerNorm(order, entries, builder),
  };
}

const EUCLIDEAN_NORM: Atom = normAtom(2);

/** With an order, the norm of a matrix could mean its operator norm or that of its entries, so it is refused. */
export function normOf(operand: Operand, written: Norm["order"] | undefined, { terms, span }: CallSite): Value {
  if (written === 0) unsupported(span, "counts of the entries that are not zero");

  if (written === "nuclear") unsupported(span, "nuclear norms");

  const order = written === "frobenius" ? undefined : written;
  if (order !== undefined) {
    checkVector(
      operand,
      `the ${order === Infinity ? "inf" : order}-norm`,
      "write norm(A) for the Frobenius norm, or norm(vec(A), p) for the p-norm of all the entries",
    );
    if (order < 1) fail("not-convex", span, `a norm needs p >= 1, but here p is ${order}`);
  }
  const atom = order === undefined || order === 2 ? EUCLIDEAN_NORM : normAtom(order);
  return fromAffine(terms.atom(atom, entriesOf(operand.value, span), span));
}

export const norm: FunctionDefinition = {
  name: "norm",
  usage: "norm(v), norm(v, p)",
  help: "The p-norm of a vector for any p ≥ 1 or inf; 2 by default. Of a matrix, the Frobenius norm.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 2],
  shape: "scalar",
  apply: ([operand, order], site) => normOf(operand, order ? numberOf(order, "the order of a norm") : undefined, site),
};
