// What the host calls, in this order. backend/ipm/engine.ts is the other side.
import { Ints, Reals } from "../../../linalg/assembly/memory";
import { Plan } from "../../../linalg/assembly/plan";
import { Sparse } from "../../../linalg/assembly/sparse";
import { setScaled } from "../../../linalg/assembly/vector";
import { conesOf } from "./cones/product";
import { Measures, Residuals, Variables } from "./embedding";
import { Kkt } from "./kkt";
import { KktPattern } from "./kkt-pattern";
import { ConeSizes, Problem } from "./problem";
import { Scaling } from "./scaling";
import { start } from "./start";
import { Stepper } from "./stepper";

class Engine {
  constructor(
    readonly problem: Problem,
    readonly point: Variables,
    readonly residuals: Residuals,
    readonly stepper: Stepper,
    readonly output: Reals,
  ) {}
}

export function describeCones(
  zero: i32,
  nonnegative: i32,
  secondOrder: i32,
  lengths: Ints,
  semidefinite: i32,
  orders: Ints,
  exponential: i32,
  power: i32,
  alphas: Reals,
): ConeSizes {
  return new ConeSizes(zero, nonnegative, secondOrder, lengths, semidefinite, orders, exponential, power, alphas);
}

export function layOutKkt(n: i32, m: i32, P: Sparse, c: Reals, A: Sparse, b: Reals, cones: ConeSizes): KktPattern {
  return new KktPattern(new Problem(n, m, P, c, A, b, cones), new Scaling(cones, m));
}

export function kktMatrix(pattern: KktPattern): Sparse {
  return pattern.upper;
}

/** `plan` is the analysis of the KKT matrix, and semidefinite/schur.ts explains `spareWork`. Finds the starting point. */
export function startEngine(pattern: KktPattern, plan: Plan, spareWork: f64): Engine {
  const problem = pattern.problem,
    cones = conesOf(problem.cones, pattern.frames),
    kkt = new Kkt(pattern, plan, spareWork);
  pattern.giveBackEntries();
  const point = new Variables(problem, kkt.size),
    residuals = new Residuals(problem);
  start(problem, cones, kkt, point);
  const stepper = new Stepper(problem, cones, kkt, point, residuals);
  return new Engine(problem, point, residuals, stepper, kkt.work);
}

export function measureEngine(engine: Engine): Measures {
  return engine.residuals.update(engine.point);
}

export function advanceEngine(engine: Engine): bool {
  return engine.stepper.advance();
}

export function restEngine(engine: Engine): void {
  engine.stepper.rest();
}

/** x, z and s, one after the other, divided by τ. The next step overwrites them. */
export function readEngine(engine: Engine): Reals {
  const point = engine.point,
    m = engine.problem.m,
    unknowns = engine.problem.n + m;
  setScaled(engine.output, point.x, unknowns, 1 / point.tau);
  setScaled(engine.output.from(unknowns), point.s, m, 1 / point.tau);
  return engine.output;
}
