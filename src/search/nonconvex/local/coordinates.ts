import type { SparseMatrix } from "../../../linalg/matrix.js";
import type { Box } from "../../box.js";
import { addGradient, clamp, hessianOf, type QuadraticProgram } from "../program.js";

/** A variable that has moved uphill stays for at least so many moves. */
const TENURE = 4;

/** Tabu search on a program that has only bounds: each move takes one variable to the best of its other resting places. */
export class CoordinateSearch {
  /** Of the objective. */
  private readonly hessian: SparseMatrix;
  private readonly squares: Float64Array;

  constructor(
    private readonly program: QuadraticProgram,
    private readonly random: () => number,
  ) {
    const { first, second, weights } = program.objective;
    const size = program.isInteger.length;
    this.hessian = hessianOf(size, first, second, weights, 1);
    this.squares = new Float64Array(size);
    first.forEach((j, k) => j === second[k] && (this.squares[j] = weights[k]));
  }

  /** The best point seen in so many moves from a point of a finite box. */
  search(start: Float64Array, { lower, upper }: Box, moves: number): Float64Array {
    const { squares, program } = this;
    const { start: begin, index, values } = this.hessian;
    const [x, best, gradient, freeAt] = [
      start.slice(),
      start.slice(),
      new Float64Array(start.length),
      new Int32Array(start.length),
    ];
    addGradient(program.objective, x, 1, gradient);
    for (let move = 0, excess = 0; move < moves; move++) {
      let [chosen, target, change] = [-1, 0, Infinity];
      for (let j = 0; j < x.length; j++) {
        let to = x[j] - lower[j] > upper[j] - x[j] ? lower[j] : upper[j];
        if (squares[j] > 0) {
          const least = clamp(x[j] - gradient[j] / (2 * squares[j]), lower[j], upper[j]);
          const rest = program.isInteger[j] ? Math.round(least) : least;
          if (Math.abs(rest - x[j]) > 1e-3 * (upper[j] - lower[j])) to = rest;
        }
        const cost = (to - x[j]) * (gradient[j] + squares[j] * (to - x[j]));
        if (to !== x[j] && cost < change && (freeAt[j] <= move || excess + cost < 0))
          [chosen, target, change] = [j, to, cost];
      }
      if (chosen < 0) continue;
      for (let p = begin[chosen]; p < begin[chosen + 1]; p++) gradient[index[p]] += values[p] * (target - x[chosen]);
      x[chosen] = target;
      freeAt[chosen] = move + TENURE + Math.floor((this.random() * x.length) / 8);
      if ((excess += change) >= 0) continue;
      best.set(x);
      excess = 0;
    }
    return best;
  }
}
