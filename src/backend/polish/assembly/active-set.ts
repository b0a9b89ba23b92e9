import { Ints, ints, NONE, Reals, reals } from "../../../linalg/assembly/memory";
import { dot, norm } from "../../../linalg/assembly/vector";
import { ScaledProgram } from "./program";

/** A cone that is this much smaller than its dual is taken to be at its tip. */
const AT_TIP: f64 = 1e-6;

/**
 * Complementarity, linearized at a point. For linear rows and second-order cones this is Newton's method on
 * s = Π(s − y), so the active set corrects itself from step to step.
 *
 * Each equation is Σ weights·s − ray·α + compliance·w = 0, and its multiplier w adds weights·w to the dual. The glide α
 * is how far a second-order cone slides along its own edge.
 */
export class ActiveSet {
  /** 1 for each slot that takes part in the step. */
  readonly needed: Ints;
  /** By slot. */
  readonly compliance: Reals;
  /** By row: the weights of a cone's first equation, and m entries on those of its second. A ray is minus the first. */
  readonly weights: Reals;
  /** The present value of each α. */
  readonly glides: Reals;
  /** For each variable, the row that holds it at a bound, or NONE. Neither takes part in the step. */
  readonly boundRow: Ints;
  /** How far the point had to be moved. */
  distance: f64 = 0;
  /** Whether some equation is only the tangent of a cone. */
  isCurved: bool = false;

  /** For each cone that is not of second order, the host fills `boundaries` with a value, a gradient and a bend at s. */
  constructor(
    private readonly program: ScaledProgram,
    private readonly y: Reals,
    private readonly s: Reals,
    private readonly boundaries: Reals,
  ) {
    this.needed = ints(program.slots);
    this.compliance = reals(program.slots);
    this.weights = reals(2 * program.m);
    this.glides = reals(program.cones);
    this.boundRow = ints(program.n);
  }

  /** Moves s and y to the nearest point at which they are in their cones and complementary. */
  find(): void {
    const program = this.program,
      coneStart = program.coneStart;
    this.distance = 0;
    this.isCurved = false;
    this.needed.reset(program.slots, 0);
    this.compliance.clear(program.slots);
    this.boundRow.reset(program.n, NONE);
    for (let j = 0; j < program.n; j++) this.needed[j] = 1;
    this.hold(0, program.zero);
    for (let i = program.zero; i < coneStart[0]; i++) {
      if (this.y[i] > this.s[i]) this.hold(i, i + 1);
      else this.release(i, i + 1);
    }
    for (let k = 0; k < program.cones; k++) {
      if (k < program.secondOrder) this.findSecondOrder(k, coneStart[k], coneStart[k + 1]);
      else this.findSmooth(k, coneStart[k], this.boundaries.from(7 * (k - program.secondOrder)));
    }
  }

  private hold(start: i32, end: i32): void {
    const rows = this.program.rows;
    for (let i = start; i < end; i++) {
      this.distance = max(this.distance, abs(this.s[i]));
      this.s[i] = 0;
      const j = rows.count(i) === 1 ? rows.index[rows.start[i]] : NONE;
      if (j === NONE || this.boundRow[j] !== NONE) this.needed[this.program.firstRowSlot + i] = 1;
      else {
        this.boundRow[j] = i;
        this.needed[j] = 0;
      }
    }
  }

  private release(start: i32, end: i32): void {
    for (let i = start; i < end; i++) {
      this.distance = max(this.distance, abs(this.y[i]));
      this.y[i] = 0;
    }
  }

  /** On the boundary, s = s₀(1, ū) and y = y₀(1, −ū). The step keeps s on the tangent plane, and across ū the cone curves by y₀/s₀. */
  private findSecondOrder(k: i32, start: i32, end: i32): void {
    const program = this.program,
      s = this.s,
      y = this.y,
      normal = this.weights;
    for (let i = start; i < end; i++) normal[i] = s[i] - y[i];
    const height = normal[start],
      radius = norm(normal.from(start + 1), end - start - 1);
    if (height >= radius) return this.release(start, end);
    if (-height >= radius) return this.hold(start, end);
    const axis = (radius + height) / 2,
      dual = (radius - height) / 2;
    this.isCurved = true;
    this.glides[k] = axis;
    this.needed[program.n + k] = 1;
    this.needed[program.firstConeSlot + 2 * k] = 1;
    for (let i = start; i < end; i++) {
      normal[i] = i === start ? 1 : -normal[i] / radius;
      const onCone = i === start ? axis : -axis * normal[i];
      this.distance = max(this.distance, abs(s[i] - onCone));
      s[i] = onCone;
      y[i] = dual * normal[i];
      if (i === start) continue;
      this.needed[program.firstRowSlot + i] = 1;
      this.compliance[program.firstRowSlot + i] = axis / dual;
    }
  }

  private findSmooth(k: i32, start: i32, boundary: Reals): void {
    const y = this.y.from(start),
      dualSize = norm(y, 3);
    if (norm(this.s.from(start), 3) <= AT_TIP * dualSize) return this.hold(start, start + 3);
    const gradient = boundary.from(1),
      q = boundary.from(4),
      slope = norm(gradient, 3),
      bend = norm(q, 3);
    if (!(dualSize > boundary[0] / slope)) return this.release(start, start + 3);
    const multiplier = dot(y, gradient, 3) / slope,
      slot = this.program.firstConeSlot + 2 * k;
    this.isCurved = true;
    this.distance = max(this.distance, abs(boundary[0] / slope));
    this.needed[slot] = 1;
    this.needed[slot + 1] = 1;
    this.compliance[slot + 1] = slope / (abs(multiplier) * bend * bend);
    for (let i = 0; i < 3; i++) {
      this.weights[start + i] = gradient[i] / slope;
      this.weights[this.program.m + start + i] = q[i] / bend;
      y[i] = multiplier * this.weights[start + i];
    }
  }
}
