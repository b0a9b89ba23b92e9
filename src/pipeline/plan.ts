import type { InteriorCache } from "../backend/ipm/iterate.js";
import type { PolishCache } from "../backend/polish/polish.js";
import type { Proposal, Written } from "../verify/as-written.js";
import type { Budget } from "./budget.js";
import type { Clock } from "./clock.js";
import type { Candidate, Engine } from "./judge.js";

/** What the engines keep from one solve of a model to the next. */
export interface EngineCaches {
  readonly interior: InteriorCache;
  readonly polish: PolishCache;
}

export interface Plan {
  readonly solver: "auto" | Engine;
  readonly reduction: "auto" | "textbook";
  readonly tolerance: number;
  readonly clock: Clock;
  /** A solve that is given none has a whole one. */
  readonly budget?: Budget;
  readonly caches: EngineCaches;
  /** The answer to the last problem of the same model. */
  readonly previous?: Candidate;
  readonly asWritten?: (proposal: Proposal) => Written;
  /** Only the status matters, so a point that passes is not polished, and a hard problem is given up early. */
  readonly isProbe?: boolean;
  /** It serves another solve, so it does not ask why it failed. */
  readonly isSide?: boolean;
}

/** For a program that serves another solve, whose caches and last solution it leaves alone. */
export function sidePlan(tolerance: number, clock: Clock, isProbe: boolean): Plan {
  return { solver: "ipm", reduction: "auto", tolerance, clock, caches: { interior: {}, polish: {} }, isProbe };
}

/** What stands in the way of an optimum, by the columns that it concerns. */
export type Obstacle =
  /** The columns nearly cancel, leaving this share of them. */
  | { readonly kind: "dependence"; readonly columns: readonly number[]; readonly share: number }
  /** The objective improves for ever as they move, to a limit or without one. */
  | { readonly kind: "runaway"; readonly columns: readonly number[]; readonly hasLimit: boolean };

/** Every claim in it has been checked against the program. */
export type Outcome = {
  readonly engine: Engine;
  readonly iterations: number;
  readonly isWarm?: boolean;
  readonly obstacle?: Obstacle;
} & (
  | { readonly status: "optimal"; readonly best: Candidate; readonly isSettled: boolean }
  | { readonly status: "infeasible" | "unbounded"; readonly certificate: Float64Array }
  | { readonly status: "inaccurate" | "stopped"; readonly best?: Candidate }
);
