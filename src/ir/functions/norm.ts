import { fail } from "../../diagnostics/diagnostic.js";
import type { Norm } from "../../parser/syntax.js";
import { countNonzero } from "./nnz.js";
import { entriesOf, fromAffine, isMatrix, numberOf, type Operand, type Value } from "../values/value.js";
import { checkVector, type CallSite, type FunctionDefinition } from "./definition.js";
import { nuclearNorm } from "./nuclear_norm.js";
import { EUCLIDEAN_NORM, normAtom } from "./p-norm.js";
import { sigmaMax } from "./sigma_max.js";

/** The 2-norm of a matrix is spectral. Any other order, and bars without one, could mean the operator or the entries. */
export function normOf(operand: Operand, written: Norm["order"] | undefined, site: CallSite): Value {
  const { terms, span } = site;
  if (written === 0) return countNonzero(operand, site);

  if (written === "nuclear") return nuclearNorm.apply([operand], site);
  const hasBareBars = /[|‖∥]/.test(span.source.text[span.end - 1]);
  if (written === 2 && isMatrix(operand.value) && !hasBareBars) return sigmaMax.apply([operand], site);

  const order = written === "frobenius" ? undefined : written;
  if (order !== undefined) {
    checkVector(
      operand,
      hasBareBars ? "a norm without an order" : `the ${order === Infinity ? "inf" : order}-norm`,
      "write norm(A) for the Frobenius norm, norm(A, 2) for the spectral norm, or norm(vec(A), p) for the p-norm of all the entries",
    );
    if (order < 1) fail("not-convex", span, `a norm needs p >= 1, but here p is ${order}`);
  }
  const atom = order === undefined || order === 2 ? EUCLIDEAN_NORM : normAtom(order);
  return fromAffine(terms.atom(atom, entriesOf(operand.value, span), span));
}

export const norm: FunctionDefinition = {
  name: "norm",
  usage: "norm(v), norm(v, p)",
  help: "The p-norm of a vector for any p ≥ 1 or inf; 2 by default. Of a matrix, the Frobenius norm, or with p = 2 the spectral norm.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 2],
  shape: "scalar",
  apply: ([operand, order], site) =>
    normOf(
      operand,
      order
        ? numberOf(order, "the order of a norm", "several values go in square brackets, as in norm([a, b])")
        : undefined,
      site,
    ),
};
