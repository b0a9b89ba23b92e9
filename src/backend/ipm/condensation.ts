import type { KktPattern } from "./kkt-pattern.js";

/** Eliminates each condensed row a'x − d·z = r by z = (a'x − r)/d, which adds aa'/d to the block of the variables. */
export class Condensation {
  /** 1/d for each row. */
  private readonly inverses: Float64Array;
  /** For each entry of those rows: the places of its z and its x in a vector, and its value over d. */
  private readonly duals: Int32Array;
  private readonly variables: Int32Array;
  private readonly gains: Float64Array;

  constructor(private readonly pattern: KktPattern) {
    const { start, index, rows: n } = pattern.rows;
    const count = pattern.condensed.reduce((total, row) => total + start[row + 1] - start[row], 0);
    this.inverses = new Float64Array(pattern.condensed.length);
    this.duals = new Int32Array(count);
    this.variables = new Int32Array(count);
    this.gains = new Float64Array(count);
    let entry = 0;
    for (const row of pattern.condensed) {
      for (let p = start[row]; p < start[row + 1]; p++, entry++) {
        this.duals[entry] = n + row;
        this.variables[entry] = index[p];
      }
    }
  }

  /** A row with one entry adds only to the diagonal, where it swamps nothing, so it goes without the shift. */
  addTo(upperValues: Float64Array, rowValues: Float64Array, D: Float64Array, shift: number): void {
    const { inverses, gains } = this;
    const { condensed, places } = this.pattern;
    const { start } = this.pattern.rows;
    for (let k = 0, entry = 0, place = 0; k < condensed.length; k++) {
      const row = condensed[k];
      const from = start[row];
      const end = start[row + 1];
      const inverse = (inverses[k] = 1 / (D[row] + (end - from > 1 ? shift : 0)));
      for (let p = from; p < end; p++) {
        const gain = (gains[entry++] = inverse * rowValues[p]);
        for (let q = from; q <= p; q++) upperValues[places[place++]] += gain * rowValues[q];
      }
    }
  }

  /** Moves the right-hand sides of the rows onto those of the variables. */
  eliminate(full: Float64Array, reduced: Float64Array): void {
    const { duals, variables, gains } = this;
    for (let e = 0; e < gains.length; e++) reduced[variables[e]] += gains[e] * full[duals[e]];
  }

  /** Given x, turns the right-hand sides of the rows into their z. */
  recover(full: Float64Array): void {
    const { duals, variables, gains, inverses } = this;
    const { condensed } = this.pattern;
    const n = this.pattern.rows.rows;
    for (let k = 0; k < inverses.length; k++) full[n + condensed[k]] *= -inverses[k];
    for (let e = 0; e < gains.length; e++) full[duals[e]] += gains[e] * full[variables[e]];
  }
}
