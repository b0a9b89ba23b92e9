import { kernels, realsAt, type Region } from "../../../linalg/heap.js";
import type { Address } from "../../../linalg/kernels.js";

const MEMORY = 5;
const SUFFICIENT_DECREASE = 1e-4;
const BACKTRACKS = 12;

/** Returns the value at `x`, and writes the gradient. */
export type Objective = (x: Address, gradient: Address) => number;

/** Limited-memory BFGS on vectors in the kernels' memory. */
export class Lbfgs {
  private readonly steps: Address[];
  private readonly changes: Address[];
  private readonly gradient: Address;
  private readonly direction: Address;

  constructor(
    region: Region,
    private readonly size: number,
  ) {
    const vector = (): Address => region.zeros(size);
    this.steps = Array.from({ length: MEMORY }, vector);
    this.changes = Array.from({ length: MEMORY }, vector);
    [this.gradient, this.direction] = [vector(), vector()];
  }

  /** Moves `x` until the gradient is shorter than `tolerance`. The last evaluation is at the final `x`. Returns the number of steps. */
  minimize(objective: Objective, x: Address, tolerance: number, mostSteps: number, isOver: () => boolean): number {
    const { addScaled, dot, scale } = kernels();
    const { size, steps, changes, gradient, direction } = this;
    const copy = (to: Address, from: Address): void => realsAt(to, size).set(realsAt(from, size));
    const [curvatures, shares] = [new Float64Array(MEMORY), new Float64Array(MEMORY)];
    let value = objective(x, gradient);
    let [stored, unit, count] = [0, 1, 0];
    for (; count < mostSteps && !isOver() && dot(gradient, gradient, size) > tolerance * tolerance; count++) {
      const oldest = Math.max(0, stored - MEMORY);
      copy(direction, gradient);
      for (let age = stored - 1; age >= oldest; age--) {
        const k = age % MEMORY;
        shares[k] = dot(steps[k], direction, size) / curvatures[k];
        addScaled(direction, changes[k], size, -shares[k]);
      }
      scale(direction, size, unit);
      for (let age = oldest; age < stored; age++) {
        const k = age % MEMORY;
        addScaled(direction, steps[k], size, shares[k] - dot(changes[k], direction, size) / curvatures[k]);
      }
      const slope = dot(direction, gradient, size);
      const k = stored % MEMORY;
      copy(changes[k], gradient);
      let length = 1;
      addScaled(x, direction, size, -1);
      let next = objective(x, gradient);
      for (let tries = 0; !(next <= value - SUFFICIENT_DECREASE * length * slope); tries++) {
        if (tries === BACKTRACKS) return count;
        const shorter = length * Math.max(0.1, (slope * length) / (2 * (next - value + slope * length)) || 0);
        addScaled(x, direction, size, length - shorter);
        length = shorter;
        next = objective(x, gradient);
      }
      value = next;
      copy(steps[k], direction);
      scale(steps[k], size, -length);
      addScaled(changes[k], gradient, size, -1);
      scale(changes[k], size, -1);
      curvatures[k] = dot(steps[k], changes[k], size);
      // Along negative curvature the memory is of no use, and a longer step is.
      if (curvatures[k] > 0) [stored, unit] = [stored + 1, curvatures[k] / dot(changes[k], changes[k], size)];
      else [stored, unit] = [0, 2 * unit];
    }
    return count;
  }
}
