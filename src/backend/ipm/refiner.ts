import { addScaled, inner, norm } from "./vectors.js";

/** A linear system whose residuals are weighted so that a norm of 1 is just tolerable. */
export interface WeightedSystem {
  readonly weights: Float64Array;
  /** An approximate solve, in place. */
  precondition(vector: Float64Array): void;
  multiply(vector: Float64Array, result: Float64Array): void;
}

const DEPTH = 10;
/** Refinement has stalled after two steps running that each leave more than this share of the residual. */
const STALL = 0.7;

/**
 * Iterative refinement by generalized conjugate residuals. Where regularization hides a few small eigenvalues, plain
 * refinement crawls and this takes about one step for each.
 */
export class Refiner {
  /** Weighted. */
  readonly residual: Float64Array;
  /** Allocated when first needed: most solves take none. */
  private readonly directions: Float64Array[] = [];
  private readonly images: Float64Array[] = [];
  private readonly squares = new Float64Array(DEPTH);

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
    return norm(residual);
  }

  /** Improves the solution that was last measured until the norm reaches `goal` or stalls, and returns the norm. */
  refine(rhs: Float64Array, solution: Float64Array, goal: number): number {
    const { residual } = this;
    let error = norm(residual);
    for (let k = 0, slow = 0; k < DEPTH && error > goal && slow < 2 && this.extend(k); k++) {
      const length = inner(residual, this.images[k]) / this.squares[k];
      addScaled(solution, length, this.directions[k]);
      addScaled(residual, -length, this.images[k]);
      const previous = error;
      error = norm(residual);
      slow = error > STALL * previous ? slow + 1 : 0;
    }
    // The updated residual drifts from the true one, without limit if the factors are poor.
    return this.measure(rhs, solution);
  }

  /** Finds direction k, whose weighted image is orthogonal to the earlier ones. */
  private extend(k: number): boolean {
    const { system, residual, directions, images, squares } = this;
    const { weights } = system;
    const direction = (directions[k] ??= new Float64Array(this.size));
    const image = (images[k] ??= new Float64Array(this.size));
    for (let i = 0; i < residual.length; i++) direction[i] = residual[i] / weights[i];
    system.precondition(direction);
    system.multiply(direction, image);
    for (let i = 0; i < image.length; i++) image[i] *= weights[i];
    for (let earlier = 0; earlier < k; earlier++) {
      const overlap = inner(image, images[earlier]) / squares[earlier];
      addScaled(image, -overlap, images[earlier]);
      addScaled(direction, -overlap, directions[earlier]);
    }
    squares[k] = inner(image, image);
    return squares[k] > 0 && squares[k] < Infinity;
  }
}
