import type { Model, Row } from "../../ir/model.js";
import { scaled } from "../../linalg/vector.js";
import type { Rates } from "../../pipeline/result.js";
import { copyBox } from "../box.js";
import { Frame, LEAST_UNIT, type Checked } from "./frame.js";
import type { Source } from "./lift/builder.js";
import { centreOfFactors } from "./lift/expand.js";
import { lift } from "./lift/lift.js";
import { LocalSolver, type LocalSolution } from "./local/solver.js";
import { quadraticAt } from "./program.js";

/** The best point, with the multipliers there. */
export interface Polished extends Checked {
  /** Absent if no multipliers were found, as where the gradients of the rows that bind are dependent. */
  readonly rates?: Rates;
  readonly stationarity: number;
}

/** A large penalty stays at the point. A small one lets many bounds change at once, and the largest holds on to a cusp. */
const PENALTIES = [1e4, 10, 1e7];
const MOST_STEPS = 300;
/** Multipliers are reported if they leave no more of the gradient than this. */
const STATIONARY = 1e-6;
/** A point that has become more feasible may have become worse by these shares of the objective's terms and its value. */
const ALLOWED_LOSS = { terms: 1e-8, value: 5e-7 };

function ratesAt({ expanded }: Frame, { x, multipliers, gradient }: LocalSolution): Map<Row, number> {
  const { program, origins, boundSources, centre } = expanded;
  const rates = new Map<Row, number>();
  const add = ({ row, rootWeight }: Source, rate: number, square: () => number): void => {
    // The bound b of rootWeight·√body is one of (b/rootWeight)² on the body.
    const chain = rootWeight === undefined ? 1 : (2 * Math.sqrt(Math.max(0, square()))) / rootWeight;
    rates.set(row, (rates.get(row) ?? 0) + rate * chain);
  };
  origins.forEach((origin, r) => {
    const { body, lower, upper } = program.rows[r];
    const moved = (origin?.upper ?? 0) < Infinity ? (origin?.upper ?? 0) - upper : (origin?.lower ?? 0) - lower;
    if (origin?.source) add(origin.source, -multipliers.rows[r], () => quadraticAt(body, x) + moved);
  });
  gradient.forEach((entry, j) => {
    const side = entry > 0 ? "lower" : "upper";
    const source = boundSources[side][j];
    if (source && x[j] === program.box[side][j] && !program.isInteger[j])
      add(source, entry / source.weight, () => source.weight * (x[j] + centre[j]));
  });
  return rates;
}

/**
 * Solves locally from the best point, with its whole numbers fixed and only the bounds that were declared, since a
 * derived one would take the multiplier of the row that it came from. `known` has the multipliers of the rows, if any.
 */
export function polish(frame: Frame, before: Checked, isOver: () => boolean, known?: Float64Array): Polished {
  const { program } = frame.expanded;
  const start = frame.centred(before.x);
  const box = copyBox(program.box);
  program.isInteger.forEach((isWhole, j) => isWhole && (box.lower[j] = box.upper[j] = start[j]));
  // The declared box is wider than the one that the search has narrowed, and so are its units.
  const local = new LocalSolver(
    program,
    frame.units.map((unit, j) => Math.max(unit, frame.leastUnits[j] / LEAST_UNIT)),
  );
  try {
    for (const rho of PENALTIES) {
      const solution = local.solve(start, box, {
        rho,
        mostSteps: MOST_STEPS,
        accuracy: Number.EPSILON,
        multipliers: known,
        isOver,
      });
      const after = frame.check(solution.x);
      if (
        !after ||
        after.value > before.value + ALLOWED_LOSS.terms * before.size + ALLOWED_LOSS.value * Math.abs(before.value)
      )
        continue;
      const cones = [...frame.lifted.memberships].map(
        ([constraint, c]) => [constraint, scaled(solution.multipliers.cones[c], -1)] as const,
      );
      const { stationarity } = solution;
      if (stationarity <= STATIONARY)
        return { ...after, rates: { rows: ratesAt(frame, solution), cones: new Map(cones) }, stationarity };
    }
    return { ...before, stationarity: Infinity };
  } finally {
    local.dispose();
  }
}

/** The same on another model, such as the one in which the choices of the point have been made. */
export function polishAt(model: Model, best: Checked, isOver: () => boolean): Polished {
  const lifted = lift(model);
  const frame = new Frame(model, lifted, centreOfFactors(lifted));
  const polished = polish(frame, { ...best, x: frame.uncentred(frame.completed(best.x)) }, isOver);
  return polished.rates ? polished : { ...best, stationarity: Infinity };
}
