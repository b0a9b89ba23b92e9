import { chain, firstStep, type ConeProgram, type Sizes, type Step } from "../canon/program.js";
import { scaled } from "../linalg/vector.js";
import { unitFreeScaling } from "../presolve/equilibrate.js";
import { presolve } from "../presolve/presolve.js";
import { identityScaling, scaleAndRotate, type Scaling, type ScalingStep } from "../presolve/scaling.js";
import {
  changeVariables,
  findEllipsoid,
  isWorthChanging,
  type VariableChange,
} from "../canon/reduction/3-change-of-variables.js";
import { substituteMembers } from "../presolve/cone-members.js";

/** The steps before scaling, which stay while one scaling after another is tried. */
export interface Reduced {
  readonly steps: Step;
  readonly change?: VariableChange;
}

/** The whole way from a cone program in the user's units to the one that an engine is given. */
export interface Stages extends Reduced {
  readonly scaled: ScalingStep;
  readonly all: Step;
  /** What scaled variables and duals of size 1 come to before all the stages. It is 0 for what presolve removed. */
  units(): Sizes;
}

/** `solving` is `auto` for a program that is not exported, so that a variable may come back as a sum of others. */
export function reduce(program: ConeProgram, style: "auto" | "solving" | "textbook" | "unchanged-variables"): Reduced {
  const ellipsoid = style === "unchanged-variables" ? undefined : findEllipsoid(program);
  const change =
    ellipsoid && (style === "textbook" || isWorthChanging(program, ellipsoid))
      ? changeVariables(program, ellipsoid, style !== "textbook")
      : undefined;
  const first = change ?? (style === "solving" ? substituteMembers(program) : undefined) ?? firstStep(program);
  // In the triangular coordinates of a subspace, equalities would fix one variable in each pass, and spoil the ball.
  return { steps: style === "textbook" ? first : chain(first, presolve(first.program, !change)), change };
}

export { unitFreeScaling };

export function withScaling(reduced: Reduced, scaling: Scaling): Stages {
  const step = scaleAndRotate(reduced.steps.program, scaling);
  const all = chain(reduced.steps, step);
  const ones = ({ length }: Float64Array): Float64Array => new Float64Array(length).fill(1);
  let known: Sizes | undefined;
  const units = (): Sizes => (known ??= all.backSizes({ x: ones(all.program.c), y: ones(all.program.h) }));
  return { steps: reduced.steps, change: reduced.change, scaled: step, all, units };
}

/** The stages of a first attempt, which are also those that are exported and explained. */
export function firstStages(program: ConeProgram, reduction: "auto" | "textbook"): Stages {
  const reduced = reduce(program, reduction);
  return withScaling(
    reduced,
    reduction === "textbook" ? identityScaling(reduced.steps.program) : unitFreeScaling(reduced.steps.program),
  );
}

/** The units for scaled variables and duals of these sizes, in new arrays. */
export function unitsOf({ units }: Stages, primal: number, dual: number): Sizes {
  return { x: scaled(units().x, primal), y: scaled(units().y, dual) };
}
