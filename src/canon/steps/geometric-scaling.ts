import { dot } from "../../linalg/vector.js";
import { forEachCone, type ConeProgram } from "../program.js";
import type { Scaling } from "./scaling.js";

/** A bound that holds at x = 0 may be far from binding, so it says little about the size of the solution. */
const SLACK_WEIGHT = 0.05;
const MOST_STEPS = 60;
/** The fit is done when no factor is pulled further than this, in natural logarithms. */
const SETTLED = 0.02;

/**
 * The least-squares problem behind the scaling of Curtis and Reid: choose the logarithms of all factors so that the
 * logarithms of the scaled entries of G, h, c and diag P are as near 0 as they can be. A change of units moves the
 * best fit by exactly that change, so the scaled program does not depend on units.
 *
 * The unknowns are one for each column, then one for each row, then one for the objective. A row's logarithm is
 * share·u[first] + (1 − share)·u[second], which ties the rows of a cone together.
 */
class LogarithmicFit {
  readonly size: number;
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly share: Float64Array;
  private readonly constantWeights: Float64Array;
  private readonly curvatures: Float64Array;

  constructor(private readonly program: ConeProgram) {
    const { c, h, P, cones } = program;
    const n = c.length;
    this.size = n + h.length + 1;
    const first = (this.first = new Int32Array(h.length).map((_, i) => n + i));
    const second = (this.second = first.slice());
    const share = (this.share = new Float64Array(h.length).fill(1));
    forEachCone(cones, (kind, start, end, alpha) => {
      if (kind === "exponential") first[start + 1] = first[start];
      for (let i = start + (kind === "second-order" ? 1 : 2); i < end && kind !== "exponential"; i++) {
        first[i] = n + start;
        second[i] = n + start + 1;
        share[i] = alpha;
      }
    });
    const isSlack = (i: number): boolean => i >= cones.zero && i < cones.zero + cones.nonnegative && h[i] > 0;
    this.constantWeights = h.map((value, i) => (value === 0 ? 0 : isSlack(i) ? SLACK_WEIGHT : 1));
    this.curvatures = c.map((_, j) => (P.start[j + 1] > P.start[j] && P.index[P.start[j + 1] - 1] === j ? P.values[P.start[j + 1] - 1] : 0));
  }

  rowLogarithm(u: Float64Array, i: number): number {
    return this.share[i] * u[this.first[i]] + (1 - this.share[i]) * u[this.second[i]];
  }

  /** The gradient at u = 0, and the diagonal of the normal matrix. */
  linearize(): { readonly gradient: Float64Array; readonly diagonal: Float64Array } {
    const { rows: { start, index, values }, c, h } = this.program;
    const [gradient, diagonal] = [new Float64Array(this.size), new Float64Array(this.size)];
    const logarithm = (value: number): number => (value === 1 || value === -1 || value === 0 ? 0 : Math.log(Math.abs(value)));
    const note = (unknown: number, coefficient: number, total: number, weight: number): void => {
      gradient[unknown] += coefficient * total;
      diagonal[unknown] += coefficient * coefficient * weight;
    };
    for (let i = 0; i < h.length; i++) {
      let total = this.constantWeights[i] * logarithm(h[i]);
      for (let p = start[i], end = start[i + 1]; p < end; p++) {
        const entry = logarithm(values[p]);
        total += entry;
        note(index[p], 1, entry, 1);
      }
      const weight = start[i + 1] - start[i] + this.constantWeights[i];
      note(this.first[i], this.share[i], total, weight);
      note(this.second[i], 1 - this.share[i], total, weight);
    }
    for (let j = 0; j < c.length; j++) {
      if (c[j] !== 0) {
        note(j, 1, logarithm(c[j]), 1);
        note(this.size - 1, 1, logarithm(c[j]), 1);
      }
      if (this.curvatures[j] !== 0) {
        note(j, 2, logarithm(this.curvatures[j]) / 2, 0.5);
        note(this.size - 1, 1, logarithm(this.curvatures[j]) / 2, 0.5);
      }
    }
    return { gradient, diagonal };
  }

  /** The normal matrix times u. */
  apply(u: Float64Array, result: Float64Array): void {
    const { rows: { start, index }, c, h } = this.program;
    const { first, second, share, constantWeights, curvatures } = this;
    result.fill(0);
    for (let i = 0; i < h.length; i++) {
      const own = share[i] * u[first[i]] + (1 - share[i]) * u[second[i]];
      let total = constantWeights[i] * own;
      for (let p = start[i], end = start[i + 1]; p < end; p++) {
        const entry = own + u[index[p]];
        total += entry;
        result[index[p]] += entry;
      }
      result[first[i]] += share[i] * total;
      result[second[i]] += (1 - share[i]) * total;
    }
    const last = this.size - 1;
    for (let j = 0; j < c.length; j++) {
      const linear = c[j] === 0 ? 0 : u[j] + u[last];
      const quadratic = curvatures[j] === 0 ? 0 : u[j] + u[last] / 2;
      result[j] += linear + 2 * quadratic;
      result[last] += linear + quadratic;
    }
  }
}

/** Solves the fit by conjugate gradients, with the diagonal as preconditioner. */
export function geometricScaling(program: ConeProgram): Scaling {
  const fit = new LogarithmicFit(program);
  const { gradient: residual, diagonal } = fit.linearize();
  const [u, pull, direction, image] = [0, 1, 2, 3].map(() => new Float64Array(fit.size));
  let energy = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    let [strongest, next] = [0, 0];
    for (let k = 0; k < fit.size; k++) {
      pull[k] = diagonal[k] > 0 ? residual[k] / diagonal[k] : 0;
      next += pull[k] * residual[k];
      strongest = Math.max(strongest, Math.abs(pull[k]));
    }
    if (strongest <= SETTLED) break;
    const keep = step === 0 ? 0 : next / energy;
    for (let k = 0; k < fit.size; k++) direction[k] = pull[k] + keep * direction[k];
    energy = next;
    fit.apply(direction, image);
    const length = energy / dot(direction, image);
    if (!Number.isFinite(length)) break;
    for (let k = 0; k < fit.size; k++) {
      u[k] -= length * direction[k];
      residual[k] -= length * image[k];
    }
  }
  return {
    columns: u.slice(0, program.c.length).map(Math.exp),
    rows: program.h.map((_, i) => Math.exp(fit.rowLogarithm(u, i))),
    objective: Math.exp(u[fit.size - 1]),
  };
}
