import { Ints, ints, Reals, reals } from "../../../linalg/assembly/memory";
import { KktPattern } from "./kkt-pattern";

/** Eliminates each condensed row a'x − d·z = r by z = (a'x − r)/d, which adds aa'/d to the block of the variables. */
export class Condensation {
  /** 1/d for each row. */
  private readonly inverses: Reals;
  private readonly count: i32;
  /** For each entry of those rows: the places of its z and its x in a vector, and its value over d. */
  private readonly duals: Ints;
  private readonly variables: Ints;
  private readonly gains: Reals;
  /** For each pair of entries of each row, the place of their product in L. */
  private readonly places: Ints;

  /** `targets` has the place in L of each entry of the upper triangle. */
  constructor(
    private readonly pattern: KktPattern,
    targets: Ints,
  ) {
    const rows = pattern.rows,
      condensed = pattern.condensed;
    let count = 0;
    for (let k = 0; k < pattern.condensedCount; k++) count += rows.count(condensed[k]);
    const duals = ints(count),
      variables = ints(count);
    for (let k = 0, entry = 0; k < pattern.condensedCount; k++) {
      for (let row = condensed[k], p = rows.start[row]; p < rows.start[row + 1]; p++, entry++) {
        duals[entry] = pattern.problem.n + row;
        variables[entry] = rows.index[p];
      }
    }
    const places = ints(pattern.placeCount);
    for (let k = 0; k < pattern.placeCount; k++) places[k] = targets[pattern.places[k]];
    this.places = places;
    this.inverses = reals(pattern.condensedCount);
    this.count = count;
    this.duals = duals;
    this.variables = variables;
    this.gains = reals(count);
  }

  /** A row with one entry adds only to the diagonal, where it swamps nothing, so it goes without the shift. */
  addTo(lower: Reals, rowValues: Reals, D: Reals, shift: f64): void {
    const pattern = this.pattern,
      condensed = pattern.condensed,
      places = this.places,
      start = pattern.rows.start;
    const inverses = this.inverses,
      gains = this.gains;
    for (let k = 0, entry = 0, place = 0, count = pattern.condensedCount; k < count; k++) {
      const row = condensed[k],
        first = start[row],
        end = start[row + 1];
      const inverse = 1 / (end - first > 1 ? D[row] + shift : D[row]);
      inverses[k] = inverse;
      for (let p = first; p < end; p++) {
        const gain = inverse * rowValues[p];
        gains[entry++] = gain;
        for (let q = first; q <= p; q++, place++) lower[places[place]] += gain * rowValues[q];
      }
    }
  }

  /** Moves the right-hand sides of the rows onto those of the variables. */
  eliminate(vector: Reals): void {
    this.spread(vector, this.variables, this.duals);
  }

  /** Given x, turns the right-hand sides of the rows into their z. */
  recover(vector: Reals): void {
    const pattern = this.pattern,
      condensed = pattern.condensed,
      inverses = this.inverses;
    const z = vector.from(pattern.problem.n);
    for (let k = 0, count = pattern.condensedCount; k < count; k++) z[condensed[k]] *= -inverses[k];
    this.spread(vector, this.duals, this.variables);
  }

  private spread(vector: Reals, targets: Ints, sources: Ints): void {
    const gains = this.gains;
    for (let e = 0, count = this.count; e < count; e++) vector[targets[e]] += gains[e] * vector[sources[e]];
  }
}
