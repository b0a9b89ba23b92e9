import type { ScsProblem } from "../../problem.js";
import type { Form, Measures } from "../engine.js";
import type { Recast } from "./blocks.js";
import { dualOf, schurOrders } from "./dual.js";
import { splitBlocks } from "./split.js";

/** The problem that the engine runs on, and what its points and measures say of the given one. */
export interface Posed extends Recast {
  read(measures: Measures): Measures;
}

/** Splits the semidefinite blocks. Unless a form is asked for, it takes the one with the smaller Schur complement. */
export function pose(given: ScsProblem, form?: Form): Posed {
  if (given.cones.semidefinite.length === 0)
    return { problem: given, back: (point) => point, read: (measures) => measures };
  const primal = splitBlocks(given);
  const orders = schurOrders(primal.problem);
  if (form ? form === "primal" : orders.primal <= orders.dual) return { ...primal, read: (measures) => measures };
  const dual = dualOf(primal.problem);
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
