import { semidefiniteCone } from "../../cones/semidefinite.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { countTerms, isConstant, isLinear } from "../affine.js";
import { formsOf, formsOfTerm } from "../forms.js";
import { isDefiniteAtom, unpack } from "../functions/matrix-arguments.js";
import type { Affine, Constraint, Model, Row, Term } from "../model.js";
import { keepRow } from "../rows.js";
import { FormStore } from "../store.js";
import { semidefiniteMembers } from "../values/symmetric.js";

/** The given terms, and all that stand in their arguments. */
function closureOf(places: Iterable<number>, terms: readonly Term[]): Set<number> {
  const found = new Set(places);
  for (const place of found) for (const form of formsOfTerm(terms[place])) addTerms(form, found);
  return found;
}

function addTerms(form: Affine, places: Set<number>): void {
  for (let k = countTerms(form) - 1; k >= 0; k--) places.add(~form.columns[k]);
}

/** Whether `form ≥ 0` is convex on its face. The arguments of x'Qx ≥ 0 and its kind ask for nothing, or for no convex set. */
function looksConcave(form: Affine, terms: readonly Term[]): boolean {
  return form.columns.slice(0, countTerms(form)).every((column, k) => {
    const term = terms[~column];
    if (term.kind !== "atom") return form.weights[k] < 0 && (term.kind === "form" || term.left === term.right);
    return !term.atom.refusal && form.weights[k] > 0 === (term.atom.curvature === "concave");
  });
}

/** 0·log(x) is defined only where log(x) is. These constraints say so for the `weighted` terms that the model has lost. */
export function domainsOf(model: Model, weighted: ReadonlySet<number>): Constraint[] {
  if (weighted.size === 0) return [];
  const { terms } = model;
  const used = new Set<number>();
  for (const form of formsOf(model)) addTerms(form, used);
  const kept = closureOf(used, terms);
  const matrices: Constraint[] = [];
  const store = new FormStore();
  const rowsAt = new Map<Span, Row[]>();
  for (const place of [...closureOf(weighted, terms)].sort((a, b) => a - b)) {
    const term = terms[place];
    if (kept.has(place) || term.kind !== "atom") continue;
    const triangle = isDefiniteAtom(term.atom) ? term.atom.needsSemidefinite(term.args) : undefined;
    if (triangle?.every(isLinear)) {
      const [[order, entryAt], { span }] = [unpack(triangle), term];
      const [cone, members] = [semidefiniteCone(order), store.addAll(semidefiniteMembers(order, entryAt))];
      matrices.push({ kind: "membership", role: "domain", name: `domain of ${excerpt(span)}`, span, cone, members });
    }
    term.args.forEach((body, k) => {
      if (!term.atom.needsNonnegative?.(k) || isConstant(body) || !looksConcave(body, terms)) return;
      const row = keepRow({ body, lower: 0, upper: Infinity, entry: 0 }, store);
      if (!rowsAt.get(term.span)?.push(row)) rowsAt.set(term.span, [row]);
    });
  }
  const bounds = [...rowsAt].map(([span, rows]): Constraint => ({
    kind: "comparison",
    role: "domain",
    name: `domain of ${excerpt(span)}`,
    span,
    layout: { lengths: [] },
    rows,
  }));
  return bounds.concat(matrices);
}
