import { scale, withConstant } from "../../../ir/affine.js";
import type { Affine } from "../../../ir/model.js";
import { largestSize, scaled } from "../../../linalg/vector.js";
import { powerOfTwo } from "../../lp/scaling.js";
import { scaleBody, type Quadratic, type QuadraticProgram } from "../program.js";
import type { LocalSolution } from "./solver.js";

function formIn(form: Affine, units: Float64Array): Affine {
  return { ...form, weights: form.weights.map((weight, k) => weight * units[form.columns[k]]) };
}

function bodyIn({ first, second, weights, linear }: Quadratic, units: Float64Array): Quadratic {
  const inUnits = weights.map((weight, k) => weight * units[first[k]] * units[second[k]]);
  return { first, second, weights: inUnits, linear: formIn(linear, units) };
}

function factorOf({ weights, linear }: Quadratic): number {
  return 1 / powerOfTwo(Math.max(largestSize(weights), largestSize(linear.weights)));
}

/** A program in the given units, with the largest coefficient of each row near 1. The objective loses its constant. */
export class Scaling {
  readonly program: QuadraticProgram;
  private readonly offset: number;
  private readonly objectiveFactor: number;
  private readonly rowFactors: number[] = [];
  private readonly coneFactors: number[] = [];

  constructor(
    program: QuadraticProgram,
    private readonly units: Float64Array,
  ) {
    const objective = bodyIn({ ...program.objective, linear: withConstant(program.objective.linear, 0) }, units);
    this.offset = program.objective.linear.constant;
    this.objectiveFactor = factorOf(objective);
    const rows = program.rows.map(({ body, lower, upper }, r) => {
      const inUnits = bodyIn(body, units);
      const factor = (this.rowFactors[r] = factorOf(inUnits));
      return { body: scaleBody(inUnits, factor), lower: factor * lower, upper: factor * upper };
    });
    const cones = program.cones.map(({ cone, members }, c) => {
      const inUnits = members.map((member) => formIn(member, units));
      const factor = (this.coneFactors[c] =
        1 / powerOfTwo(largestSize(inUnits.map(({ weights }) => largestSize(weights)))));
      return { cone, members: inUnits.map((member) => scale(member, factor)) };
    });
    this.program = { ...program, objective: scaleBody(objective, this.objectiveFactor), rows, cones };
  }

  point(x: Float64Array): Float64Array {
    return x.map((entry, j) => entry / this.units[j]);
  }

  value(objective: number): number {
    return (objective - this.offset) * this.objectiveFactor;
  }

  rowMultipliers(multipliers: Float64Array): Float64Array {
    return multipliers.map((y, r) => (y * this.objectiveFactor) / this.rowFactors[r]);
  }

  back(solution: LocalSolution): LocalSolution {
    const { units, objectiveFactor, rowFactors, coneFactors } = this;
    const { rows, cones } = solution.multipliers;
    return {
      ...solution,
      x: solution.x.map((entry, j) => entry * units[j]),
      gradient: solution.gradient.map((entry, j) => entry / units[j] / objectiveFactor),
      multipliers: {
        rows: rows.map((y, r) => (y * rowFactors[r]) / objectiveFactor),
        cones: cones.map((y, c) => scaled(y, coneFactors[c] / objectiveFactor)),
      },
    };
  }
}
