import { fail } from "../../diagnostics/diagnostic.js";
import { add, constant, subtract } from "../affine.js";
import { awayFromZero, NONNEGATIVE, type Atom } from "../atom.js";
import { numberOf } from "../values/value.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { ABS } from "./abs.js";

function huberAtom(limit: number): Atom {
  return {
    name: "huber",
    curvature: "convex",
    sign: () => NONNEGATIVE,
    monotonicity: awayFromZero,
    value: ([r]) => (Math.abs(r) <= limit ? r * r : limit * (2 * Math.abs(r) - limit)),
    // The least of u² + 2M|r − u| over u.
    lower([r], builder) {
      const [inlier, square] = [builder.variable(), builder.variable()];
      builder.rotated(square, constant(0.5), [inlier]);
      return add(square, ABS.lower([subtract(r, inlier)], builder), 2 * limit);
    },
  };
}

export const huber: FunctionDefinition = {
  name: "huber",
  usage: "huber(r), huber(r, M)",
  help: "For each entry, r² up to M in size and 2M|r| − M² beyond; M is 1 by default.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 2],
  shape: "entrywise",
  apply([operand, threshold], site) {
    const limit = threshold ? numberOf(threshold, "the threshold of huber") : 1;
    if (!(limit > 0 && limit < Infinity)) {
      fail("bad-argument", threshold.span, `the threshold must be positive and finite, but it is ${limit}`);
    }
    return eachEntry(huberAtom(limit), [operand], site);
  },
};
