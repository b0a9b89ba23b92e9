import { copyBox, type Box } from "../box.js";
import { boundByCoefficients } from "./bounds/coefficients.js";
import { Propagation } from "./bounds/propagation.js";
import { powerOfTwo } from "../lp/scaling.js";
import type { Frame } from "./frame.js";
import { separate, type Separable } from "./linear/separable.js";
import { clamp } from "./program.js";
import { suitsOnlySemidefinite } from "./suits.js";
import { unitsOf } from "./units.js";

/** A box is moved to the origin if it lies this many of its widths away. */
const FAR = 4;

/**
 * The program that is relaxed, with the bounds that its rows imply for points up to `limit`. Undefined if there are none.
 * `isQuick` leaves its quadratics as they are.
 */
export function rootOf(
  { program, expanded }: Pick<Frame, "program" | "expanded">,
  limit: number,
  isQuick: boolean = false,
): (Separable & { readonly bound: number }) | undefined {
  const box = copyBox(program.box);
  const isKept = (j: number): boolean =>
    box.lower[j] < box.upper[j] ||
    (box.lower[j] === expanded.program.box.upper[j] && box.lower[j] === expanded.program.box.lower[j]);
  const rows = [...program.rows, ...expanded.ranges.filter(({ body }) => body.linear.columns.every(isKept))];
  const first = new Propagation({ ...program, rows });
  do if (!first.narrow(box, limit)) return undefined;
  while (boundByCoefficients(rows, box));
  if (isQuick || suitsOnlySemidefinite({ ...program, box }))
    return { program: { ...program, box }, forms: [], extend: (x) => x, bound: first.leastObjective(box) };
  const separable = separate(program, box);
  const propagation = new Propagation(separable.program);
  if (!propagation.narrow(separable.program.box, limit)) return undefined;
  return { ...separable, bound: propagation.leastObjective(separable.program.box) };
}

/** A box of the frame in the variables of the lifted model, a little wider, and a centre near it. */
export function recentred({ expanded, lifted }: Frame, { lower, upper }: Box): { centre: Float64Array; known: Box } {
  const old = expanded.centre.subarray(0, lifted.size);
  const moved = (ends: Float64Array, sign: number): Float64Array =>
    old.map(
      (entry, j) =>
        entry + ends[j] + (entry === 0 || lifted.isInteger[j] ? 0 : sign * Number.EPSILON * Math.abs(entry + ends[j])),
    );
  const centre = old.map((entry, j) => {
    const nearest = clamp(0, lower[j], upper[j]);
    return Math.abs(nearest) > FAR * (upper[j] - lower[j]) && lower[j] < upper[j] ? entry + nearest : entry;
  });
  return { centre, known: { lower: moved(lower, -1), upper: moved(upper, 1) } };
}

/** The variables of the lifted model that a column of the relaxed program is made of. */
export function sourcesOf(column: number, frame: Frame, root: Separable): number[] {
  const form = [...frame.expanded.factors, ...root.forms][column - frame.lifted.size];
  return form ? form.columns.flatMap((j) => sourcesOf(j, frame, root)) : [column];
}

export function unitsOfRoot({ leastUnits }: Frame, { program, forms }: Separable): Float64Array {
  const leastOf = (j: number): number => {
    const form = forms[j - leastUnits.length];
    return form
      ? powerOfTwo(
          form.columns.reduce((most, i, k) => Math.max(most, Math.abs(form.weights[k]) * leastUnits[i]), 2 ** -200),
        )
      : leastUnits[j];
  };
  return unitsOf(program, program.box).map((unit, j) => Math.max(unit, leastOf(j)));
}
