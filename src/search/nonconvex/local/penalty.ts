import { valueAt } from "../../../ir/affine.js";
import { dot, largestSize } from "../../../linalg/vector.js";
import { addGradient, clamp, quadraticAt, sizeAt, type QuadraticProgram } from "../program.js";
import { project } from "./projection.js";

/** At a local minimum, the gradient of objective + Σ rows[r]·body + Σ cones[c]'members is 0 but for the bounds. */
export interface Multipliers {
  readonly rows: Float64Array;
  readonly cones: Float64Array[];
}

export function zeroMultipliers({ rows, cones }: QuadraticProgram): Multipliers {
  return { rows: new Float64Array(rows.length), cones: cones.map(({ members }) => new Float64Array(members.length)) };
}

/** A row whose terms all vanish is measured against this, in units where its largest coefficient is 1. */
const LEAST_SIZE = 1e-4;

/** The augmented Lagrangian: the objective, plus ρ/2 times the squared distance of each body + y/ρ from its set. */
export class Penalty {
  /** The multipliers that the last point calls for. */
  readonly next: Multipliers;
  /** The members of each cone + y/ρ at the last point. */
  readonly shifted: Float64Array[] = [];

  constructor(
    private readonly program: QuadraticProgram,
    readonly multipliers: Multipliers,
    public rho: number,
    /** Of the objective: 1, or 0 where only a feasible point is sought. */
    readonly weight: number = 1,
  ) {
    this.next = zeroMultipliers(program);
  }

  valueAt(x: Float64Array): number {
    const { program, multipliers, next, rho } = this;
    let excess = 0;
    for (let r = 0; r < program.rows.length; r++) {
      const { body, lower, upper } = program.rows[r];
      const shifted = quadraticAt(body, x) + multipliers.rows[r] / rho;
      next.rows[r] = rho * (shifted - clamp(shifted, lower, upper));
      excess += (next.rows[r] - multipliers.rows[r]) * (next.rows[r] + multipliers.rows[r]);
    }
    program.cones.forEach(({ cone, members }, c) => {
      const y = multipliers.cones[c];
      const shifted = (this.shifted[c] = y.map((entry, k) => valueAt(members[k], x) + entry / rho));
      const nearest = project(cone, shifted);
      next.cones[c] = shifted.map((entry, k) => rho * (entry - nearest[k]));
      excess += dot(next.cones[c], next.cones[c]) - dot(y, y);
    });
    return this.weight * quadraticAt(program.objective, x) + excess / (2 * rho);
  }

  /** At the last point. */
  gradientAt(x: Float64Array, gradient: Float64Array): void {
    const { program, next } = this;
    addGradient(program.objective, x, this.weight, gradient.fill(0));
    for (let r = 0; r < program.rows.length; r++)
      if (next.rows[r] !== 0) addGradient(program.rows[r].body, x, next.rows[r], gradient);
    program.cones.forEach(({ members }, c) =>
      members.forEach(({ columns, weights }, k) => {
        for (let p = 0; p < columns.length; p++) gradient[columns[p]] += next.cones[c][k] * weights[p];
      }),
    );
  }

  /** Adopts the multipliers of the last point. Returns how far it is from feasible and complementary. */
  advance(x: Float64Array): { readonly absolute: number; readonly relative: number } {
    const { program, multipliers, next, rho } = this;
    let [absolute, relative] = [0, 0];
    const note = (change: number, size: number): void => {
      absolute = Math.max(absolute, change / rho);
      relative = Math.max(relative, change / rho / size);
    };
    program.rows.forEach(({ body }, r) =>
      note(Math.abs(next.rows[r] - multipliers.rows[r]), LEAST_SIZE + sizeAt(body, x)),
    );
    multipliers.rows.set(next.rows);
    next.cones.forEach((y, c) => {
      note(
        largestSize(y.map((entry, k) => entry - multipliers.cones[c][k])),
        LEAST_SIZE + largestSize(this.shifted[c]),
      );
      multipliers.cones[c] = y;
    });
    return { absolute, relative };
  }
}
