import { Ints, NONE, Reals, reals } from "../../../linalg/assembly/memory";
import { addScaled, clamp, dot, largest } from "../../../linalg/assembly/vector";
import { ActiveSet } from "./active-set";
import { ScaledProgram } from "./program";
import { NewtonSystem } from "./system";

/** A tangent leaves an error near the square of the step, so its system is solved only to a share of that. */
const FORCING: f64 = 1e-2;
const FINEST: f64 = 1e-13;
const COARSEST: f64 = 1e-5;

/** Newton's method on the optimality conditions of a program, from a point that it changes in place. */
export class Polisher {
  readonly active: ActiveSet;
  private readonly y: Reals;
  private readonly s: Reals;
  private readonly gradient: Reals;
  private readonly rhs: Reals;

  /** x is followed by y and s. */
  constructor(
    private readonly program: ScaledProgram,
    private readonly x: Reals,
    boundaries: Reals,
  ) {
    const y = x.from(program.n),
      s = y.from(program.m);
    this.y = y;
    this.s = s;
    this.active = new ActiveSet(program, y, s, boundaries);
    this.gradient = reals(program.n);
    this.rhs = reals(program.slots);
  }

  /** The largest entry of x and y. */
  get size(): f64 {
    return max(largest(this.x, this.program.n + this.program.m), f64.MIN_VALUE);
  }

  /** Finds the active set, and returns how far the point then is from an optimum. */
  measure(): f64 {
    const gradient = this.gradient,
      n = this.program.n;
    this.active.find();
    this.program.stationarity(this.x, this.y, gradient);
    // `largest` passes over NaN.
    return max(this.active.distance, largest(gradient, n)) + 0 * dot(gradient, gradient, n);
  }

  /** A system with room for the active set and for the slots that are `included` already, to which it adds. */
  layOut(included: Ints): NewtonSystem {
    for (let slot = 0; slot < this.program.slots; slot++) included[slot] |= this.active.needed[slot];
    const system = new NewtonSystem(this.program, this.active, included);
    system.assemble();
    return system;
  }

  /** One step with the active equations, whose system is assembled. A variable at a bound is set to it exactly. */
  step(system: NewtonSystem): bool {
    const program = this.program,
      rows = program.rows,
      boundRow = this.active.boundRow;
    for (let j = 0; j < program.n; j++)
      if (boundRow[j] !== NONE) this.x[j] = -program.h[boundRow[j]] / rows.values[rows.start[boundRow[j]]];
    program.stationarity(this.x, this.y, this.gradient);
    program.slack(this.x, this.s);
    this.findRhs(system);
    const share = this.active.isCurved ? (FORCING * largest(this.rhs, system.size)) / this.size : 0;
    if (!system.solve(this.rhs, clamp(share, FINEST, COARSEST))) return false;
    this.move(system.place);
    program.stationarity(this.x, this.y, this.gradient);
    program.slack(this.x, this.s);
    for (let j = 0; j < program.n; j++) {
      const i = boundRow[j];
      if (i === NONE) continue;
      this.y[i] += this.gradient[j] / rows.values[rows.start[i]];
      this.s[i] = 0;
    }
    return true;
  }

  private findRhs(system: NewtonSystem): void {
    const program = this.program,
      needed = this.active.needed,
      weights = this.active.weights,
      place = system.place,
      rhs = this.rhs;
    rhs.clear(system.size);
    for (let j = 0; j < program.n; j++) if (needed[j]) rhs[place[j]] = -this.gradient[j];
    for (let i = 0; i < program.m; i++)
      if (needed[program.firstRowSlot + i]) rhs[place[program.firstRowSlot + i]] = -this.s[i];
    for (let k = 0; k < program.cones; k++) {
      const start = program.coneStart[k],
        end = program.coneStart[k + 1];
      for (let i = start + 1; needed[program.n + k] && i < end; i++)
        rhs[place[program.firstRowSlot + i]] -= weights[i] * this.active.glides[k];
      for (let which = 0, slot = program.firstConeSlot + 2 * k; which < 2; which++, slot++)
        if (needed[slot])
          rhs[place[slot]] = -dot(weights.from(which * program.m + start), this.s.from(start), end - start);
    }
  }

  private move(place: Ints): void {
    const program = this.program,
      needed = this.active.needed,
      step = this.rhs;
    for (let j = 0; j < program.n; j++) if (needed[j]) this.x[j] += step[place[j]];
    for (let i = 0; i < program.m; i++)
      if (needed[program.firstRowSlot + i]) this.y[i] -= step[place[program.firstRowSlot + i]];
    for (let k = 0; k < program.cones; k++) {
      const start = program.coneStart[k],
        length = program.coneStart[k + 1] - start;
      for (let which = 0, slot = program.firstConeSlot + 2 * k; which < 2; which++, slot++)
        if (needed[slot])
          addScaled(
            this.y.from(start),
            this.active.weights.from(which * program.m + start),
            length,
            -step[place[slot]],
          );
    }
  }
}
