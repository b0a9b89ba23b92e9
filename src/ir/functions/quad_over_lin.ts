import { fail } from "../../diagnostics/diagnostic.js";
import { total } from "../../linalg/vector.js";
import { scale } from "../affine.js";
import { awayFromZero, NONNEGATIVE, type Atom } from "../atom.js";
import { describeOperand, entriesOf, fromAffine, isScalar } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

/** The divisor is the first argument. */
export const QUAD_OVER_LIN: Atom = {
  name: "quad_over_lin",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: (index, args) => (index === 0 ? "decreasing" : awayFromZero(index, args)),
  needsNonnegative: (index) => index === 0,
  value([divisor, ...entries]) {
    const squares = total(entries.map((entry) => entry * entry));
    return squares === 0 ? 0 : squares / divisor;
  },
  lower([divisor, ...entries], builder) {
    const bound = builder.variable();
    builder.rotated(bound, scale(divisor, 0.5), entries);
    return bound;
  },
};

export const quadOverLin: FunctionDefinition = {
  name: "quad_over_lin",
  usage: "quad_over_lin(v, t)",
  help: "The sum of the squares of v, divided by the scalar t > 0.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [2, 2],
  shape: "scalar",
  apply([vector, divisor], { terms, span }) {
    if (!isScalar(divisor.value)) {
      fail("shape-mismatch", divisor.span, `the divisor must be a scalar, but ${describeOperand(divisor)}`);
    }
    const entries = entriesOf(vector.value, span);
    if (typeof divisor.value !== "number") {
      return fromAffine(terms.atom(QUAD_OVER_LIN, [...entriesOf(divisor.value, span), ...entries], span));
    }
    if (divisor.value <= 0)
      fail("not-a-number", divisor.span, `the divisor must be positive, but it is ${divisor.value}`);
    return fromAffine(scale(terms.squares(entries, span), 1 / divisor.value));
  },
};
