import { largestSize } from "../../linalg/vector.js";
import { NONNEGATIVE, valueOnly, type Atom } from "../atom.js";
import { entriesOf, fromAffine, type Operand, type Value } from "../values/value.js";
import type { CallSite, FunctionDefinition } from "./definition.js";

/** Where a count is only reported, entries below this share of the largest are rounding. A search makes its zeros exact. */
const ROUNDING = 1e-9;

/** It has no cone form: a search gives each argument a switch, and counts those. */
export const COUNT: Atom = {
  ...valueOnly(
    "nnz",
    (args) => {
      const level = ROUNDING * largestSize(args);
      return args.filter((arg) => Math.abs(arg) > level).length;
    },
    { cause: "a count of the entries that are not zero is not convex", hint: "bound it from above, or minimize it" },
  ),
  sign: () => NONNEGATIVE,
};

export function countNonzero({ value, span: own }: Operand, { terms, span }: CallSite): Value {
  const entries = entriesOf(value, own);
  const varying = entries.filter(({ columns }) => columns.length > 0);
  const fixed = entries.filter(({ columns, constant }) => columns.length === 0 && constant !== 0).length;
  const count = terms.atom(COUNT, varying, span);
  return fromAffine({ columns: count.columns, weights: count.weights, constant: fixed });
}

export const nnz: FunctionDefinition = {
  name: "nnz",
  usage: "nnz(v), ||v||_0",
  help: "How many entries are not zero. Bounded from above or minimized, it is solved by a search.",
  group: "Piecewise linear",
  curvature: "neither",
  arity: [1, 1],
  shape: "scalar",
  apply: ([operand], site) => countNonzero(operand, site),
};
