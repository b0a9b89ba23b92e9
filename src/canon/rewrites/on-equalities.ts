import {
  add,
  column,
  combine,
  constant,
  isConstant,
  isLinear,
  scale,
  shift,
  withConstant,
  ZERO,
} from "../../ir/affine.js";
import { formsOfTerm } from "../../ir/forms.js";
import type { Affine, Model, Row } from "../../ir/model.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { largestSize } from "../../linalg/vector.js";
import type { LoweringOptions } from "../convexity.js";
import { decompose } from "../decomposition.js";
import { columnsOf, hasLinearArguments, type Weighted } from "../quadratic/expand.js";
import { evaluateAt, replaceRows, sidesOf, type Note, type Rewrite } from "./rewrite.js";
import { Workspace } from "./workspace.js";

/** x[column] = rest + Σ sources[k]·(the amount by which the bounds of equality k rise) */
interface Solved {
  readonly rest: Affine;
  readonly sources: Affine;
}

/** Elimination is given up after touching this many coefficients, and a pivot is at least this share of its row's largest. */
const MOST_WORK = 2e7;
const PIVOT_SHARE = 0.1;
const ROUNDING = 1e-12;

function weightOf({ columns, weights }: Affine, wanted: number): number {
  return weights[columns.indexOf(wanted)] ?? 0;
}

/** Whether what is `left` of a form is only rounding. */
function vanishes(left: Affine, form: Affine): boolean {
  const isSmall = largestSize(left.weights) <= ROUNDING * largestSize(form.weights);
  return isSmall && Math.abs(left.constant) <= ROUNDING * Math.abs(form.constant);
}

/** Gauss–Jordan elimination. It prefers pivots outside `curved`, since an equality that has one leaves the quadratic's variables free. */
function eliminate(equalities: readonly Row[], curved: ReadonlySet<number>): Map<number, Solved> | undefined {
  const solved = new Map<number, Solved>();
  let work = 0;
  for (const [k, { body, lower }] of equalities.entries()) {
    const known = body.columns.map((own) => solved.get(own) ?? { rest: column(own), sources: ZERO });
    const row = shift(
      combine(
        known.map(({ rest }) => rest),
        body.weights,
      ),
      body.constant - lower,
    );
    const rises = add(
      column(k),
      combine(
        known.map(({ sources }) => sources),
        body.weights,
      ),
      -1,
    );

    // What is left of a row that repeats others is rounding.
    if (vanishes(withConstant(row, 0), body)) continue;
    const least = PIVOT_SHARE * largestSize(row.weights);
    const large = row.columns.filter((_, p) => Math.abs(row.weights[p]) >= least);
    const pivot = large.find((own) => !curved.has(own)) ?? large[large.length - 1];
    const weight = weightOf(row, pivot);
    const next = { rest: scale(add(row, column(pivot), -weight), -1 / weight), sources: scale(rises, 1 / weight) };
    for (const [own, { rest, sources }] of solved) {
      const factor = weightOf(rest, pivot);
      work += rest.columns.length + (factor && row.columns.length + rises.columns.length);
      if (factor !== 0)
        solved.set(own, {
          rest: combine([rest, column(pivot), next.rest], [1, -factor, factor]),
          sources: add(sources, next.sources, factor),
        });
    }
    if (work > MOST_WORK) return undefined;
    solved.set(pivot, next);
  }
  return solved;
}

function gradientOf(quadratics: readonly Weighted[], value: (form: Affine) => number): Affine {
  const [forms, factors]: [Affine[], number[]] = [[], []];
  for (const { term, weight } of quadratics) {
    if (term.kind === "product") {
      term.left.forEach((entry, k) => {
        forms.push(entry, term.right[k]);
        factors.push(weight * value(term.right[k]), weight * value(entry));
      });
      continue;
    }
    const [v, image] = [term.vector.map(value), new Float64Array(term.vector.length)];
    forEachEntry(term.matrix, (i, j, entry) => {
      image[i] += entry * v[j];
      image[j] += entry * v[i];
    });
    term.vector.forEach((entry, k) => forms.push(entry) && factors.push(weight * image[k]));
  }
  return withConstant(combine(forms, factors), 0);
}

/**
 * The linear equalities fix some variables as functions of the others. With those put in, a quadratic has the same
 * values on the feasible set, and its curvature there alone is judged. The equalities stay. But the quadratic no longer
 * follows the fixed variables as the equalities' bounds rise, so its slope along them is added to those duals.
 */
export function onEqualities(model: Model, options: LoweringOptions): Rewrite | undefined {
  const equalities = model.constraints.flatMap((item, id) =>
    item.kind === "comparison"
      ? item.rows.flatMap((row, place) =>
          row.lower === row.upper && isLinear(row.body) && !isConstant(row.body) ? [{ row, id, place }] : [],
        )
      : [],
  );
  const quadraticsOf = (form: Affine): Weighted[] =>
    decompose(form, model.terms).quadratics.filter(({ term }) => hasLinearArguments(term));
  const bodies = model.constraints.flatMap((item) =>
    item.kind === "comparison" ? item.rows.map(({ body }) => body) : [],
  );
  const curved = [model.objective?.value ?? constant(0), ...bodies]
    .filter((form) => !isLinear(form))
    .flatMap(quadraticsOf);
  if (equalities.length === 0 || curved.length === 0) return undefined;
  const solved = eliminate(
    equalities.map(({ row }) => row),
    new Set(columnsOf(curved.flatMap(({ term }) => formsOfTerm(term)))),
  );
  if (!solved) return undefined;

  const work = new Workspace(model, options);
  const substituted = (form: Affine): Affine =>
    form.columns.some((own) => solved.has(own))
      ? shift(
          combine(
            form.columns.map((own) => solved.get(own)?.rest ?? column(own)),
            form.weights,
          ),
          form.constant,
        )
      : form;
  const reduced = (form: Affine): Affine =>
    work.terms.map(form, ({ term, unit }) =>
      term.kind !== "atom" && hasLinearArguments(term) ? work.terms.withArguments(term, substituted) : unit,
    );
  // Squares that vanish can just be left out, with no slope to make up. The others then keep the form in which bounds give their signs.
  const pruned = (form: Affine): Affine =>
    work.terms.map(form, ({ term, unit }) => {
      if (term.kind !== "product" || term.left !== term.right || !hasLinearArguments(term)) return unit;
      const kept = term.left.filter((entry) => !vanishes(substituted(entry), entry));
      return kept.length < term.left.length ? work.terms.products(kept, kept, term.span) : unit;
    });
  const notes = new Map<Note["span"], Note>();
  const note = (span: Note["span"]): unknown =>
    notes.set(span, { span, says: "Its quadratic is convex on the linear equalities, which are put into it." });

  let { objective } = model;
  const sign = objective?.sense === "maximize" ? -1 : 1;
  if (objective && !work.isConvex(scale(objective.value, sign))) {
    const value = reduced(objective.value);
    if (work.isConvex(scale(value, sign))) note((objective = { ...objective, value }).span);
  }
  const changed = new Set<Row>();
  const reliesOn = new Map<Row, readonly Row[]>();
  const all = equalities.map(({ row }) => row);
  let isHopeless = false;
  const rows = replaceRows(
    model,
    (row, { span }) => {
      if (isHopeless || isLinear(row.body) || sidesOf(row).every((side) => work.isConvexSet(side))) return undefined;
      const fewer = sidesOf({ ...row, body: pruned(row.body) });
      const isEnough = fewer.every((side) => work.isConvexSet(side));
      const sides = isEnough ? fewer : sidesOf({ ...row, body: reduced(row.body) });
      isHopeless = !isEnough && !sides.every((side) => work.isConvexSet(side));
      if (isHopeless) return undefined;
      if (!isEnough) changed.add(row);
      note(span);
      return sides;
    },
    (row) => reliesOn.set(row, all),
  );
  if (notes.size === 0) return undefined;

  return {
    model: { ...model, terms: work.terms.list, objective, constraints: rows.constraints },
    notes: [...notes.values()],
    reliesOn: (row) => reliesOn.get(row),
    back({ x, duals: found }) {
      const at = evaluateAt(model, x);
      const duals = rows.dualsBack(found, at, 1);
      const parts = model.constraints.flatMap((item, id) =>
        item.kind === "comparison"
          ? item.rows.flatMap((row, place) => (changed.has(row) ? [scale(row.body, -duals[id][place])] : []))
          : [],
      );
      const lagrangian = combine(
        model.objective && objective !== model.objective ? [model.objective.value, ...parts] : parts,
      );
      const { columns, weights } = gradientOf(quadraticsOf(lagrangian), (form) => at.value(form));
      const rates = combine(
        columns.map((own) => solved.get(own)?.sources ?? ZERO),
        weights,
      );
      rates.columns.forEach((k, p) => (duals[equalities[k].id][equalities[k].place] += rates.weights[p]));
      return { x, duals };
    },
  };
}
