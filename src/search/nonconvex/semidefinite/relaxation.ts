import { dot } from "../../../linalg/vector.js";
import type { Box } from "../../box.js";
import type { Finding, Node, Relaxation, Split } from "../../tree.js";
import { Propagation } from "../bounds/propagation.js";
import { splitAt } from "../linear/branching.js";
import type { Points } from "../points.js";
import { clamp, type QuadraticProgram } from "../program.js";
import { rankFor, tighten, type Ending, type Round } from "./bound.js";
import { matrixProgram, type MatrixProgram } from "./matrix-program.js";

/** Rounds go on while the bound, at its pace over the last `WINDOW`, would close the node within `PATIENCE` more. */
const WINDOW = 6;
const PATIENCE = { root: 60, node: 15 };
const MOST_ROUNDS = 300;
const HYPERPLANES = 6;

/** How much each index weighs in the products. */
function weightsOf({ order, C, rows }: MatrixProgram): Float64Array {
  const weights = new Float64Array(order);
  const add = (entry: number, weight: number): void => {
    if (entry < order) return;
    weights[Math.floor(entry / order)] += Math.abs(weight);
    weights[entry % order] += Math.abs(weight);
  };
  C.forEach((weight, entry) => add(entry, weight));
  for (const { entries, weights: own, lower, upper } of rows)
    if (lower < upper || lower !== 0) entries.forEach((entry, k) => add(entry, own[k] / 10));
  return weights;
}

/** Bounds a node by Shor's semidefinite relaxation with triangle inequalities. The box must be finite. */
export class SemidefiniteRelaxation implements Relaxation<Ending> {
  iterations: number = 0;
  /** The arithmetic done so far, roughly. */
  work: number = 0;
  private readonly propagation: Propagation;
  /** With only bounds, a variable along which the objective is concave is at one of them in some optimum. */
  private readonly isExtreme: Uint8Array;
  private readonly rank: number;

  constructor(
    private readonly program: QuadraticProgram,
    private readonly units: Float64Array,
    private readonly points: Points,
  ) {
    const { objective, rows, box } = program;
    this.propagation = new Propagation(program);
    this.isExtreme = new Uint8Array(units.length).fill(1);
    objective.first.forEach((j, k) => j === objective.second[k] && objective.weights[k] > 0 && (this.isExtreme[j] = 0));
    for (const { body } of rows)
      for (const j of [...body.first, ...body.second, ...body.linear.columns]) this.isExtreme[j] = 0;
    this.rank = rankFor(box.lower.filter((lower, j) => lower < box.upper[j]).length);
  }

  async process({ box, depth, state, isCrowded }: Node<Ending>): Promise<Finding<Ending>> {
    const { program, points, rank } = this;
    const { incumbent } = points;
    if (program.rows.length === 0) this.fixByGradients(box);
    else if (!this.propagation.narrow(box, Infinity)) return { bound: Infinity };
    const matrices = this.matricesIn(box);
    const { order, rows } = matrices;
    // No point is worse than this, so a bound above it shows that there is none.
    const worst = matrices.offset + matrices.unit * matrices.C.reduce((total, entry) => total + Math.abs(entry), 1);
    const stepCost =
      order * order * (4 + rank / 3) + rows.reduce((count, { entries }) => count + 4 * entries.length, 0);
    const bounds: number[] = [];
    let steps = 0;
    const ending = await tighten(matrices, rank, points, state, async (round) => {
      this.iterations += round.steps - steps;
      this.work += (round.steps - steps) * stepCost + order ** 3;
      steps = round.steps;
      const count = bounds.push(round.bound);
      if ((count % WINDOW === 2 && !points.isOver()) || order === 1) this.roundOff(matrices, round, box, depth === 0);
      if (depth === 0) await points.report(round.bound);
      if (incumbent.roundUp(round.bound) >= incumbent.cutoff || round.bound > worst || points.isOver()) return false;
      if (count <= WINDOW) return true;
      const goal = Math.min(incumbent.cutoff, worst);
      const pace =
        Math.max(
          round.bound - bounds[count - 1 - WINDOW],
          round.estimate >= goal ? (round.estimate - round.bound) / 4 : 0,
        ) / WINDOW;
      return count < MOST_ROUNDS && round.bound + pace * PATIENCE[depth === 0 ? "root" : "node"] >= goal;
    });
    const bound = bounds[bounds.length - 1];
    if (bound > worst) return { bound: Infinity };
    if (incumbent.roundUp(bound) >= incumbent.cutoff) return { bound };
    const split = this.split(matrices, ending.V, box);
    return isCrowded
      ? { bound, split }
      : { bound, split, state: ending, bytes: 4 * ending.V.length + 40 * (ending.triangles.length + rows.length) };
  }

  /** If changing all signs changes nothing, as in max-cut, one of them may be chosen freely. */
  private matricesIn(box: Box): MatrixProgram {
    const matrices = matrixProgram(this.program, box, this.isExtreme);
    const { order, columns, C, isSign } = matrices;
    if (this.program.rows.length > 0 || order === 1 || C.subarray(0, order).some((entry) => entry !== 0))
      return matrices;
    const weights = weightsOf(matrices).map((weight, i) => (i > 0 && isSign[i] ? weight : -1));
    const heaviest = weights.reduce((best, weight, i) => (weight > weights[best] ? i : best), 0);
    if (heaviest === 0) return matrices;
    box.lower[columns[heaviest]] = box.upper[columns[heaviest]];
    return matrixProgram(this.program, box, this.isExtreme);
  }

  private entry(V: Float64Array, i: number, j: number): number {
    const { rank } = this;
    return dot(V.subarray(i * rank, (i + 1) * rank), V.subarray(j * rank, (j + 1) * rank));
  }

  private pointOf({ order, columns, middle, half }: MatrixProgram, signOf: (i: number) => number): Float64Array {
    const x = middle.slice();
    for (let i = 1; i < order; i++) x[columns[i]] += half[columns[i]] * clamp(signOf(i), -1, 1);
    return x;
  }

  /** The first column of X, and Goemans and Williamson's random hyperplanes. */
  private roundOff(matrices: MatrixProgram, { V }: Round, box: Box, isRoot: boolean): void {
    const { rank, points } = this;
    points.explore(
      this.pointOf(matrices, (i) => this.entry(V, 0, i)),
      box,
      this.work,
    );
    for (let k = 0; k < (isRoot ? HYPERPLANES : 1); k++) {
      const normal = Float64Array.from({ length: rank }, () => points.random() + points.random() - 1);
      const sideOf = (i: number): number => dot(V.subarray(i * rank, (i + 1) * rank), normal);
      points.explore(
        this.pointOf(matrices, (i) => sideOf(i) / sideOf(0)),
        box,
        this.work,
      );
    }
  }

  /** A variable along which the objective only rises, or only falls, goes to its bound. */
  private fixByGradients({ lower, upper }: Box): void {
    const { first, second, weights, linear } = this.program.objective;
    for (let isChanged = true; isChanged;) {
      const [least, most] = [new Float64Array(lower.length), new Float64Array(lower.length)];
      linear.columns.forEach((j, k) => (least[j] = most[j] = linear.weights[k]));
      const add = (j: number, other: number, weight: number): void => {
        least[j] += weight * (weight > 0 ? lower : upper)[other];
        most[j] += weight * (weight > 0 ? upper : lower)[other];
      };
      weights.forEach((weight, k) => (add(first[k], second[k], weight), add(second[k], first[k], weight)));
      isChanged = false;
      for (let j = 0; j < lower.length; j++) {
        if (lower[j] === upper[j] || (least[j] < 0 && most[j] > 0)) continue;
        lower[j] = upper[j] = least[j] >= 0 ? lower[j] : upper[j];
        isChanged = true;
      }
    }
  }

  /** The variable whose row of X is furthest from that of a point, weighted by its coefficients. */
  private split(matrices: MatrixProgram, V: Float64Array, box: Box): Split | undefined {
    const { order, columns, isSign, middle, half } = matrices;
    const weights = weightsOf(matrices);
    let best: { split?: Split; score: number } = { score: -1 };
    for (let i = 1; i < order; i++) {
      const [column, sign] = [columns[i], this.entry(V, 0, i)];
      const isWhole = this.program.isInteger[column] === 1;
      const score = Math.max(isWhole ? 1e-6 : 0, this.entry(V, i, i) - sign * sign) * (weights[i] + 1e-3);
      const [value, down, up] = [middle[column] + half[column] * sign, box.lower[column], box.upper[column]];
      const split = isSign[i] ? { column, value, down, up } : splitAt(column, value, box, this.units[column], isWhole);
      if (split && score > best.score) best = { split, score };
    }
    return best.split;
  }
}
