import type { ScsProblem } from "../../problem.js";
import type { Form, Measures } from "../engine.js";
import type { Recast } from "./blocks.js";
import { schurOrders } from "./dual.js";
import { dualWithTwins, findTwins, withoutTwins } from "./hermitian.js";
import { splitBlocks } from "./split.js";

/** The problem that the engine runs on, and what its points and measures say of the given one. */
export interface Posed extends Recast {
  read(measures: Measures): Measures;
}

/** A Schur complement up to this order takes less than a millisecond. */
const SMALL = 200;
/** How many times its order the other form may have. */
const AFFORDABLE = 2;

/**
 * The form with the smaller Schur complement. Its rounding errors fall on the constraints of the opposite problem, so
 * where both are small, the primal keeps the model's own constraints exact.
 */
function choose(orders: Readonly<Record<"primal" | "dual", number>>, wanted?: Form): Form {
  const [usual, other] =
    orders.primal <= Math.max(SMALL, orders.dual) ? (["primal", "dual"] as const) : (["dual", "primal"] as const);
  if (wanted !== "other") return wanted ?? usual;
  return orders[other] <= AFFORDABLE * Math.max(2 * SMALL, orders[usual]) ? other : usual;
}

/** Splits the semidefinite blocks, and takes the primal or the dual. */
export function pose(given: ScsProblem, form?: Form): Posed {
  if (given.cones.semidefinite.length === 0)
    return { problem: given, back: (point) => point, read: (measures) => measures };
  const primal = splitBlocks(given);
  const twins = findTwins(primal.problem);
  const folded = withoutTwins(primal.problem, twins);
  const orders = schurOrders(
    folded,
    twins.map(({ row }) => row),
  );
  if (choose(orders, form) === "primal") return { ...primal, read: (measures) => measures };
  const dual = dualWithTwins(folded, twins);
  const split = splitBlocks(dual.problem);
  return {
    problem: split.problem,
    back: (point) => primal.back(dual.back(split.back(point))),
    read: (measures) => ({
      ...measures,
      objective: -(measures.objective + dual.offset),
      primalResidual: measures.dualResidual,
      dualResidual: measures.primalResidual,
      infeasibility: measures.unboundedness,
      unboundedness: measures.infeasibility,
    }),
  };
}
