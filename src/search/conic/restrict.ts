import { ProgramBuilder } from "../../canon/builder.js";
import type { ConeProgram } from "../../canon/program.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { column, isConstant, scale, shift } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { emptyMatrix } from "../../linalg/algebra.js";
import { copyBox, rowOf, type Box, type LinearRow } from "../box.js";
import { asSumOfSquares } from "./norms.js";
import { addRow, slackFor, type ConeRow, type MixedProblem } from "./problem.js";

/** The continuous relaxation of a part of a problem, without the columns that are fixed there. */
export interface Restriction {
  /** Absent if nothing is left to solve. */
  readonly program?: ConeProgram;
  /** The point of the problem for one of the program. */
  back(x: Float64Array): Float64Array;
  /** The first row in the program of each of the problem's cones that is still a cone. */
  readonly coneRows: ReadonlyMap<number, number>;
}

const PASSES = 6;

class Restrictor {
  private readonly box: Box;
  private rows: LinearRow[];
  private cones: (ConeRow & { readonly place: number })[];
  private size: number = 0;

  constructor(
    private readonly problem: MixedProblem,
    rows: readonly LinearRow[],
    node: Box,
  ) {
    const { lower, upper } = (this.box = copyBox(problem.box));
    problem.isInteger.forEach((isWhole, j) => isWhole && ([lower[j], upper[j]] = [node.lower[j], node.upper[j]]));
    for (const item of problem.implications) {
      if (lower[item.switch] !== item.when || upper[item.switch] !== item.when) continue;
      lower[item.column] = Math.max(lower[item.column], item.lower);
      upper[item.column] = Math.min(upper[item.column], item.upper);
    }
    this.rows = [...rows];
    this.cones = problem.cones.map((cone, place) => ({ ...cone, place }));
  }

  run(): Restriction | undefined {
    for (let pass = 0, fixed = -1; ; pass++) {
      const count = this.countFixed();
      if (count === undefined) return undefined;
      if (count === fixed || pass === PASSES) return this.finish();
      fixed = count;
      if (!this.reduceCones() || !this.reduceRows()) return undefined;
    }
  }

  /** Undefined if some bounds cross by more than rounding. */
  private countFixed(): number | undefined {
    const { lower, upper } = this.box;
    let count = 0;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] - upper[j] > slackFor(Math.abs(lower[j]))) return undefined;
      if (lower[j] > upper[j]) upper[j] = lower[j];
      if (lower[j] === upper[j]) count += 1;
    }
    return count;
  }

  /** The form without its fixed columns. `size` is then that of the terms which went into its constant. */
  private free({ columns, weights }: Pick<LinearRow, "columns" | "weights">, offset: number): Affine {
    const { lower, upper } = this.box;
    const form = { columns: [] as number[], weights: [] as number[], constant: offset };
    this.size = Math.abs(offset);
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      if (lower[j] !== upper[j]) form.weights[form.columns.push(j) - 1] = weights[k];
      else {
        form.constant += weights[k] * lower[j];
        this.size += Math.abs(weights[k] * lower[j]);
      }
    }
    if (Math.abs(form.constant) <= 4 * Number.EPSILON * this.size) form.constant = 0;
    return form;
  }

  private reduceRows(): boolean {
    const before = this.rows;
    this.rows = [];
    return before.every((row) => {
      const form = this.free(row, 0);
      const left = (end: number): number =>
        Math.abs(end - form.constant) <= 4 * Number.EPSILON * this.size ? 0 : end - form.constant;
      const rest = { columns: form.columns, weights: form.weights, lower: left(row.lower), upper: left(row.upper) };
      if (isConstant(form)) return rest.lower <= slackFor(this.size) && rest.upper >= -slackFor(this.size);
      addRow(rest, this.rows, this.box);
      return true;
    });
  }

  /** A cone whose members are known, or that has shrunk to a face or a half-space, leaves an engine no interior to work in. */
  private reduceCones(): boolean {
    const before = this.cones;
    this.cones = [];
    return before.every(({ cone, members: all, place }) => {
      let size = 0;
      const members = all.map((member) => {
        const form = this.free(member, member.constant);
        size = Math.max(size, this.size);
        return form;
      });
      if (members.every(isConstant)) return cone.slack(members.map((member) => member.constant)) >= -slackFor(size);
      const face = cone.faceWithout?.((k) => isConstant(members[k]) && members[k].constant === 0);
      const squares = asSumOfSquares({ cone, members });
      const add = (form: Affine, lower: number, upper: number): number => this.rows.push(rowOf(form, lower, upper));
      if (face) members.forEach((member, k) => add(member, face[k] < 0 ? -Infinity : 0, face[k] > 0 ? Infinity : 0));
      else if (squares && isConstant(squares.second) && squares.second.constant === 0) {
        add(squares.first, 0, Infinity);
        for (const entry of squares.body) add(entry, 0, 0);
      } else if (squares && isConstant(squares.second) && squares.body.every(isConstant)) {
        if (squares.second.constant < 0) return false;
        add(
          squares.first,
          squares.body.reduce((sum, entry) => sum + entry.constant ** 2, 0) / (2 * squares.second.constant),
          Infinity,
        );
      } else this.cones.push({ cone, members, place });
      return true;
    });
  }

  private finish(): Restriction {
    const { problem, rows, cones } = this;
    const { lower, upper } = this.box;
    const cost = new Float64Array(lower.length);
    problem.cost.columns.forEach((j, k) => (cost[j] = problem.cost.weights[k]));
    const isTied = new Uint8Array(lower.length);
    for (const { columns } of [...rows, ...cones.flatMap(({ members }) => members)])
      for (let k = 0; k < columns.length; k++) isTied[columns[k]] = 1;
    // A column that is in nothing but its bounds goes to the one that its cost prefers.
    const values = cost.map((rate, j) =>
      rate > 0 ? lower[j] : rate < 0 ? upper[j] : Math.min(Math.max(0, lower[j]), upper[j]),
    );
    let count = 0;
    const places = Int32Array.from(values, (value, j) => (isTied[j] || !Number.isFinite(value) ? count++ : -1));
    const back = (x: Float64Array): Float64Array => values.map((value, j) => (places[j] < 0 ? value : x[places[j]]));
    if (count === 0) return { back, coneRows: new Map() };

    const builder = new ProgramBuilder(count, NOWHERE);
    const placed = ({ columns, weights }: Pick<LinearRow, "columns" | "weights">, offset: number = 0): Affine => ({
      columns: Array.from(columns, (j) => places[j]),
      weights: Array.from(weights),
      constant: offset,
    });
    const addRange = (form: Affine, low: number, high: number): void => {
      if (low === high) return void builder.zero(shift(form, -low));
      if (low > -Infinity) builder.nonnegative(shift(form, -low));
      if (high < Infinity) builder.nonnegative(shift(scale(form, -1), high));
    };
    const c = new Float64Array(count);
    let offset = problem.cost.constant;
    places.forEach((place, j) => {
      if (place < 0) return void (offset += cost[j] * values[j]);
      c[place] = cost[j];
      addRange(column(place), lower[j], upper[j]);
    });
    for (const row of rows) addRange(placed(row), row.lower, row.upper);
    const handles = cones.map(({ cone, members }) =>
      builder.cone(
        cone,
        members.map((member) => placed(member, member.constant)),
      ),
    );
    const built = builder.finish();
    return {
      program: { P: emptyMatrix(count, count), c, offset, rows: built.rows, h: built.h, cones: built.cones },
      back,
      coneRows: new Map(cones.map(({ place }, k) => [place, built.rowOf(handles[k])])),
    };
  }
}

/**
 * Only the whole numbers take their bounds from the node; what follows from them, the program will find for itself.
 * Undefined means that there is no point.
 */
export function restrict(problem: MixedProblem, rows: readonly LinearRow[], node: Box): Restriction | undefined {
  return new Restrictor(problem, rows, node).run();
}
