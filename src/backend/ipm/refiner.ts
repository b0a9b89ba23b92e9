import { addScaled, dot, setScaled } from "./vectors.js";
import { K } from "./knobs.js";

/** A linear system whose residuals are weighted so that a norm of 1 is just tolerable. */
export interface WeightedSystem {
  readonly weights: Float64Array;
  /** An approximate solve, in place. */
  precondition(vector: Float64Array): void;
  multiply(vector: Float64Array, result: Float64Array): void;
}

const DEPTH = 10;

/**
 * Iterative refinement by generalized conjugate residuals. Where regularization hides a few small eigenvalues, plain
 * refinement crawls and this takes about one step for each. The residual never grows.
 */
export class Refiner {
  /** Weighted. */
  readonly residual: Float64Array;
  private readonly directions: Float64Array[] = [];
  private readonly images: Float64Array[] = [];

  constructor(
    private readonly system: WeightedSystem,
    private readonly size: number,
  ) {
    this.residual = new Float64Array(size);
  }

  /** Finds the residual of a solution, and returns its norm. */
  measure(rhs: Float64Array, solution: Float64Array): number {
    const { residual } = this;
    const { weights } = this.system;
    this.system.multiply(solution, residual);
    for (let i = 0; i < residual.length; i++) residual[i] = weights[i] * (rhs[i] - residual[i]);
    return Math.sqrt(dot(residual, residual));
  }

  /** Improves the solution that was last measured until the norm reaches `goal` or stalls, and returns the norm. */
  refine(solution: Float64Array, goal: number): number {
    const { residual } = this;
    let norm = Math.sqrt(dot(residual, residual));
    for (let k = 0, slow = 0; k < K.depth && norm > goal && slow < K.slow; k++) {
      if (!this.extend(k)) break;
      const length = dot(residual, this.images[k]);
      addScaled(solution, length, this.directions[k]);
      addScaled(residual, -length, this.images[k]);
      const previous = norm;
      norm = Math.sqrt(dot(residual, residual));
      slow = norm > 0.7 * previous ? slow + 1 : 0;
    }
    return norm;
  }

  /** Finds direction k, whose weighted image is a unit vector orthogonal to the earlier ones. */
  private extend(k: number): boolean {
    const { system, residual, directions, images } = this;
    const { weights } = system;
    const direction = (directions[k] ??= new Float64Array(this.size));
    const image = (images[k] ??= new Float64Array(this.size));
    for (let i = 0; i < residual.length; i++) direction[i] = residual[i] / weights[i];
    system.precondition(direction);
    system.multiply(direction, image);
    for (let i = 0; i < image.length; i++) image[i] *= weights[i];
    for (let earlier = 0; earlier < k; earlier++) {
      const overlap = dot(image, images[earlier]);
      addScaled(image, -overlap, images[earlier]);
      addScaled(direction, -overlap, directions[earlier]);
    }
    const inverse = 1 / Math.sqrt(dot(image, image));
    setScaled(image, inverse, image);
    setScaled(direction, inverse, direction);
    return inverse > 0 && inverse < Infinity;
  }
}
