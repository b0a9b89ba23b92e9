import { giveBack, mark, Reals, reals } from "../../../linalg/assembly/memory";
import { addScaled, combine, dot, norm } from "../../../linalg/assembly/vector";

/** A linear system whose residuals are weighted so that a norm of 1 is just tolerable. */
export interface WeightedSystem {
  /** An approximate solve, in place. */
  precondition(vector: Reals): void;
  multiply(vector: Reals, result: Reals): void;
  /** result = vector times the weights, or if `inverse` divided by them. */
  weigh(vector: Reals, result: Reals, inverse: bool): void;
}

const DEPTH: i32 = 10;
/** Refinement has stalled after two steps running that each leave more than this share of the residual. */
const STALL: f64 = 0.7;

/** A direction of search and its weighted image. They form a list, which grows when needed: most solves take none. */
class Search {
  readonly direction: Reals;
  readonly image: Reals;
  square: f64 = 0;
  next: Search | null = null;
  readonly from: i32;
  readonly to: i32;

  constructor(size: i32) {
    this.from = mark();
    this.direction = reals(size);
    this.image = reals(size);
    this.to = mark();
  }
}

/**
 * Iterative refinement by generalized conjugate residuals. Where regularization hides a few small eigenvalues, plain
 * refinement crawls and this takes about one step for each.
 */
export class Refiner {
  /** Weighted. */
  readonly residual: Reals;
  private readonly first: Search;

  constructor(
    private readonly system: WeightedSystem,
    private readonly size: i32,
  ) {
    this.residual = reals(size);
    this.first = new Search(size);
  }

  /** Frees the directions that it has added since it was made. */
  shrink(): void {
    for (let search = this.first; search.next !== null;) {
      search = search.next!;
      giveBack(search.from, search.to);
    }
    this.first.next = null;
  }

  /** Finds the residual of a solution, and returns its norm. */
  measure(rhs: Reals, solution: Reals): f64 {
    const residual = this.residual;
    this.system.multiply(solution, residual);
    combine(residual, this.size, 1, rhs, -1, residual);
    this.system.weigh(residual, residual, false);
    return norm(residual, this.size);
  }

  /** Improves the solution that was last measured until the norm reaches `goal` or stalls, and returns the norm. */
  refine(rhs: Reals, solution: Reals, goal: f64): f64 {
    const residual = this.residual,
      size = this.size;
    let error = norm(residual, size),
      search = this.first;
    for (let k = 0, slow = 0; k < DEPTH && error > goal && slow < 2; k++) {
      if (k > 0) search = this.after(search);
      if (!this.extend(search)) break;
      const length = dot(residual, search.image, size) / search.square,
        previous = error;
      addScaled(solution, search.direction, size, length);
      addScaled(residual, search.image, size, -length);
      error = norm(residual, size);
      slow = error > STALL * previous ? slow + 1 : 0;
    }
    // The updated residual drifts from the true one, without limit if the factors are poor.
    return this.measure(rhs, solution);
  }

  private after(search: Search): Search {
    if (search.next === null) search.next = new Search(this.size);
    return search.next!;
  }

  /** Finds a direction whose image is orthogonal to the earlier ones. */
  private extend(search: Search): bool {
    const system = this.system,
      size = this.size,
      direction = search.direction,
      image = search.image;
    system.weigh(this.residual, direction, true);
    system.precondition(direction);
    system.multiply(direction, image);
    system.weigh(image, image, false);
    for (let earlier = this.first; earlier !== search; earlier = earlier.next!) {
      const overlap = dot(image, earlier.image, size) / earlier.square;
      addScaled(image, earlier.image, size, -overlap);
      addScaled(direction, earlier.direction, size, -overlap);
    }
    search.square = dot(image, image, size);
    return search.square > 0 && search.square < Infinity;
  }
}
