import { countTerms, linearPart } from "../ir/affine.js";
import type { Affine, AtomTerm, Term } from "../ir/model.js";
import type { Weighted } from "./quadratic/expand.js";

/** A form taken apart: Σ quadratics + Σ weight·atom + linear. */
export interface Decomposition {
  readonly quadratics: readonly Weighted[];
  readonly atoms: readonly { readonly weight: number; readonly term: AtomTerm }[];
  readonly linear: Affine;
}

/** The terms come in the order in which they were written. */
export function decompose(form: Affine, terms: readonly Term[]): Decomposition {
  const quadratics: Weighted[] = [];
  const atoms: { weight: number; term: AtomTerm }[] = [];
  for (let k = countTerms(form) - 1; k >= 0; k--) {
    const term = terms[~form.columns[k]];
    if (term.kind === "atom") atoms.push({ weight: form.weights[k], term });
    else quadratics.push({ weight: form.weights[k], term });
  }
  return { quadratics, atoms, linear: linearPart(form) };
}
