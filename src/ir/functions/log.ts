import { ONE, scale, shift } from "../affine.js";
import { ANY_SIGN, type Atom } from "../atom.js";
import { HERMITIAN_DET } from "../complex/determinant.js";
import { entriesOf, fromAffine, fromEntries, isScalar, isSymbolic, type Operand, type Value } from "../values/value.js";
import { eachEntry, type CallSite, type FunctionDefinition } from "./definition.js";
import { DET } from "./det.js";
import { logDet } from "./log_det.js";

export const LOG: Atom = {
  name: "log",
  curvature: "concave",
  sign: () => ANY_SIGN,
  monotonicity: () => "increasing",
  needsNonnegative: () => true,
  value: ([x]) => Math.log(x),
  lower([x], builder) {
    const bound = builder.variable();
    builder.exponential(bound, ONE, x);
    return bound;
  },
};

/** log(c·det(A)) for c > 0, if the argument is that. */
function asLogDet({ value }: Operand, site: CallSite): Value | undefined {
  if (!isSymbolic(value) || !isScalar(value)) return undefined;
  const [{ columns, weights, constant }] = value.entries;
  const term = columns.length === 1 && weights[0] > 0 && constant === 0 ? site.terms.terms[~columns[0]] : undefined;
  if (term?.kind !== "atom" || (term.atom !== DET && term.atom !== HERMITIAN_DET)) return undefined;
  const order = Math.sqrt(term.args.length);
  const matrix = { value: fromEntries({ rows: order, cols: order }, term.args), span: term.span };
  const [whole] = entriesOf(logDet.apply([matrix], site), site.span);
  // The embedding of a Hermitian matrix has each eigenvalue twice.
  return fromAffine(shift(scale(whole, term.atom === DET ? 1 : 0.5), Math.log(weights[0])));
}

export const log: FunctionDefinition = {
  name: "log",
  usage: "log(v)",
  help: "The natural logarithm of each entry.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  hintForMore: "write log(v)/log(b) for the base b",
  shape: "entrywise",
  apply: (args, site) => asLogDet(args[0], site) ?? eachEntry(LOG, args, site),
};
