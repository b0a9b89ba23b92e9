import type { Box, LinearRow } from "../box.js";
import { columnUnits, powerOfTwo, rowFactor } from "./scaling.js";
import { Simplex, type Budget, type Word } from "./simplex.js";
import { TrustedBound } from "./trusted-bound.js";
import { INACTIVE, Vertex } from "./vertex.js";

export interface LpSolution {
  /** `infeasible` and `cutoff` have been proved. The other words are the engine's own. */
  readonly status: Word;
  /** It can be trusted whatever the status: +∞ if there is no point, and −∞ if nothing is known. */
  readonly bound: number;
  /** The last point, and its objective. The arrays are reused by the next solve. */
  readonly x: Float64Array;
  readonly value: number;
  /** The objective exceeds `bound` by at least reduced[j] times the distance of x[j] from its lower bound, or if negative its upper. */
  readonly reduced: Float64Array;
}

/** A basis, with the cuts that are in it. */
export interface Basis {
  readonly sides: Int8Array;
  readonly cuts: readonly LinearRow[];
}

export interface LpOptions {
  readonly offset?: number;
  /** The first cuts, which also count in the scaling. */
  readonly cuts?: readonly LinearRow[];
  readonly isInteger?: Uint8Array;
  /** The typical size of each column, if that is known better than the rows show. */
  readonly units?: Float64Array;
  readonly isOver?: () => boolean;
}

/** Minimize c'x + offset over rows, cuts and a box, again and again, each time from the last basis. */
export class LinearProgram {
  readonly units: Float64Array;
  private readonly vertex: Vertex;
  private readonly simplex: Simplex;
  private readonly trusted: TrustedBound;
  /** The rows, and after them the cuts, with the solves since each was last in the basis. */
  private lines: { readonly row: LinearRow; idle: number }[] = [];
  private readonly fixedRows: number;
  private readonly x: Float64Array;
  private readonly reduced: Float64Array;
  private costFactor: number = 1;
  private offset: number = 0;
  private hasNewObjective: boolean = false;
  private hasNewRows: boolean = false;

  constructor(
    cost: ArrayLike<number>,
    box: Box,
    rows: readonly LinearRow[],
    private readonly options: LpOptions = {},
  ) {
    const { cuts = [], isInteger, units, offset } = options;
    this.units = units?.map(powerOfTwo) ?? columnUnits([...rows, ...cuts], box, isInteger);
    this.vertex = new Vertex(cost.length);
    [this.simplex, this.trusted] = [new Simplex(this.vertex), new TrustedBound(this.vertex)];
    [this.x, this.reduced] = [new Float64Array(cost.length), new Float64Array(cost.length)];
    this.fixedRows = rows.length;
    this.addCuts(rows);
    this.addCuts(cuts);
    this.setBounds(box);
    this.setObjective(cost, offset);
    this.hasNewObjective = false;
  }

  get iterations(): number {
    return this.simplex.iterations;
  }

  get cutCount(): number {
    return this.lines.length - this.fixedRows;
  }

  setObjective(cost: ArrayLike<number>, offset: number = 0): void {
    const { units, vertex } = this;
    this.costFactor = 1 / powerOfTwo(units.reduce((most, unit, j) => Math.max(most, Math.abs(cost[j]) * unit), 0));
    for (let j = 0; j < units.length; j++) vertex.cost[j] = cost[j] * units[j] * this.costFactor;
    [this.offset, this.hasNewObjective] = [offset, true];
  }

  setBounds({ lower, upper }: Box): void {
    for (let j = 0; j < lower.length; j++) this.setColumn(j, lower[j], upper[j]);
  }

  setColumn(column: number, lower: number, upper: number): void {
    this.vertex.lower[column] = lower / this.units[column];
    this.vertex.upper[column] = upper / this.units[column];
  }

  /** Replaces one of the rows that it was made with, and keeps the basis. */
  replaceRow(place: number, row: LinearRow): void {
    this.lines[place] = { row, idle: 0 };
    this.hasNewRows = true;
  }

  addCuts(cuts: readonly LinearRow[]): void {
    for (const row of cuts) {
      this.lines.push({ row, idle: 0 });
      this.write(row);
    }
  }

  /** Removes the cuts that have been out of the basis for at least so many solves, which is at least 1. */
  dropIdleCuts(solves: number): void {
    const { size, side } = this.vertex;
    this.keepCuts((i) => this.lines[i].idle < solves || side[size + i] !== INACTIVE);
  }

  basis(): Basis {
    const { size, side } = this.vertex;
    const end = size + this.fixedRows;
    const sides = new Int8Array(end + Math.min(size, this.cutCount));
    sides.set(side.subarray(0, end));
    const cuts: LinearRow[] = [];
    for (let k = end; k < this.vertex.count; k++)
      if (side[k] !== INACTIVE) sides[end + cuts.push(this.lines[k - size].row) - 1] = side[k];
    return { sides, cuts };
  }

  /** Goes back to a basis. Only its own cuts are left, so cuts that hold in one part of the tree never reach another. */
  restore({ sides, cuts }: Basis): void {
    const { vertex } = this;
    this.lines.length = this.fixedRows;
    vertex.rows.truncate(this.fixedRows);
    this.addCuts(cuts);
    for (let k = 0, place = 0; k < vertex.count; k++)
      if ((vertex.side[k] = sides[k]) !== INACTIVE) vertex.held[place++] = k;
    vertex.isStale = true;
  }

  /** Stops once the bound has reached `cutoff`, or after so many `iterations`. */
  solve({ cutoff = Infinity, iterations }: Partial<Pick<Budget, "cutoff" | "iterations">> = {}): LpSolution {
    const { vertex, units, costFactor, offset, x, reduced, lines } = this;
    const { status, bound } = this.run(cutoff, iterations ?? 1000 + 20 * vertex.count);
    for (let j = 0; j < x.length; j++) {
      x[j] = vertex.value[j] * units[j];
      reduced[j] = this.trusted.reduced[j] / (units[j] * costFactor);
    }
    for (let i = this.fixedRows; i < lines.length; i++)
      lines[i].idle = vertex.side[vertex.size + i] === INACTIVE ? lines[i].idle + 1 : 0;
    return { status, bound, x, value: vertex.objective() / costFactor + offset, reduced };
  }

  /** A few steps within another box, after which the basis and the bounds are as before. */
  probe(box: Box, cutoff: number, iterations: number): Pick<LpSolution, "bound" | "value"> {
    const { vertex } = this;
    if (this.hasNewRows) this.rewriteRows();
    if (vertex.isStale || vertex.lu.updates.count > 10) vertex.factor();
    const { size, count, factors } = vertex;
    const [held, side, updates] = [vertex.held.slice(), vertex.side.slice(0, count), vertex.lu.updates.count];
    const [lower, upper] = [vertex.lower.slice(0, size), vertex.upper.slice(0, size)];
    this.setBounds(box);
    const { bound } = this.run(cutoff, iterations);
    const value = bound > -Infinity ? bound : vertex.objective() / this.costFactor + this.offset;
    vertex.held.set(held);
    vertex.side.set(side);
    vertex.lower.set(lower);
    vertex.upper.set(upper);
    vertex.isStale = vertex.factors !== factors;
    if (!vertex.isStale) vertex.lu.updates.truncate(updates);
    return { bound, value };
  }

  /** After a solve, the multiplier of each row that it was made with: positive where the lower bound binds. */
  rowDuals(): Float64Array {
    const { size, held, dual } = this.vertex;
    const duals = new Float64Array(this.fixedRows);
    held.forEach((k, place) => {
      if (k >= size && k < size + duals.length)
        duals[k - size] = (dual[place] * rowFactor(this.lines[k - size].row, this.units)) / this.costFactor;
    });
    return duals;
  }

  private run(cutoff: number, iterations: number): Pick<LpSolution, "status" | "bound"> {
    const { simplex, trusted, vertex, costFactor, offset } = this;
    if (this.hasNewRows) this.rewriteRows();
    const budget = { cutoff: (cutoff - offset) * costFactor, iterations, isOver: this.options.isOver };
    for (let isRetry = false; ; isRetry = true) {
      const status = simplex.run(isRetry ? { ...budget, cutoff: Infinity } : budget, this.hasNewObjective);
      this.hasNewObjective = false;
      const { constraint, sign } = simplex.conflict;
      if (status === "infeasible" && trusted.provesInfeasible(constraint, sign, simplex.weights))
        return { status, bound: Infinity };
      const bound = trusted.ofDuals() / costFactor + offset;
      if (bound >= cutoff) return { status: "cutoff", bound };
      const isUnproved =
        status === "infeasible" || status === "cutoff" || (status === "optimal" && bound === -Infinity);
      if (!isUnproved) return { status, bound };
      if (isRetry) return { status: status === "optimal" ? status : "unfinished", bound };
      vertex.isStale = true;
    }
  }

  private write(row: LinearRow): void {
    const { vertex, units } = this;
    const { columns, weights } = row;
    const factor = rowFactor(row, units);
    vertex.rows.reserve(columns.length);
    for (let k = 0; k < columns.length; k++)
      if (weights[k] !== 0) vertex.rows.push(columns[k], weights[k] * units[columns[k]] * factor);
    vertex.closeRow(row.lower * factor, row.upper * factor);
  }

  private rewriteRows(): void {
    const { vertex } = this;
    const sides = vertex.side.slice(0, vertex.count);
    vertex.rows.truncate(0);
    for (const { row } of this.lines) this.write(row);
    vertex.side.set(sides);
    [vertex.isStale, this.hasNewRows] = [true, false];
  }

  private keepCuts(keeps: (row: number) => boolean): void {
    const flags = this.lines.map((_, i) => i < this.fixedRows || keeps(i));
    if (!flags.includes(false)) return;
    this.vertex.keepRows((i) => flags[i]);
    this.lines = this.lines.filter((_, i) => flags[i]);
  }
}
