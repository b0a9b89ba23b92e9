import type { Span } from "../../diagnostics/span.js";
import { add, ONE, scale, subtract } from "../../ir/affine.js";
import { LOG } from "../../ir/functions/log.js";
import { REL_ENTROPY } from "../../ir/functions/rel_entropy.js";
import type { Affine } from "../../ir/model.js";
import { proportion } from "./terms.js";
import type { Workspace } from "./workspace.js";

const MOST_LOGARITHMS = 16;

/** Which way up a factor is positive: as its own logarithm in `sum` has it, or else by its bounds, or else as written. */
function orientationOf(factor: Affine, sum: Affine, work: Workspace): number {
  for (const { term } of sum.columns.length <= MOST_LOGARITHMS ? work.terms.summands(sum) : []) {
    const k = term.kind === "atom" && term.atom === LOG ? proportion(factor, term.args[0]) : undefined;
    if (k !== undefined) return Math.sign(k);
  }
  return work.signOf(factor) || 1;
}

/**
 * a·log b, for a linear a, is a log a − a log(a/b). Alone, that curves both ways and is refused. It passes only where
 * the a log a cancels or is outweighed, as in x log x − x log y. Then the text has a log a too, and so implies a ≥ 0.
 * `sum` is the sum that the logarithm stands in.
 */
export function timesLogarithm(factor: Affine, b: Affine, sum: Affine, span: Span, work: Workspace): Affine {
  const { terms } = work;
  const size = Math.abs(factor.weights[0]) * orientationOf(factor, sum, work);
  const a = scale(factor, 1 / size);
  const own = terms.atom(REL_ENTROPY, [a, ONE], span);
  const k = proportion(b, a) ?? 0;
  work.remark(span, "is an entropy, or a relative one");
  return scale(k > 0 ? add(own, a, Math.log(k)) : subtract(own, terms.atom(REL_ENTROPY, [a, b], span)), size);
}
