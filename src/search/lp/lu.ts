import { transpose, VectorList } from "./vector-list.js";

/** A pivot is at least this share of the largest entry that it could have been. */
const THRESHOLD = 0.1;
const SINGULAR = 1e-11;
const TINY = 1e-14;

/**
 * M = LU for a square sparse M, with the replacement of columns in product form. Singletons are taken out first, and
 * what is left is eliminated column by column, the shortest first, on the rows with the fewest entries.
 */
export class Lu {
  /** For each step of the elimination: its row, its column and its pivot. */
  private readonly rowAt: Int32Array;
  private readonly columnAt: Int32Array;
  private readonly pivots: Float64Array;
  private readonly stepOfRow: Int32Array;
  private steps: number = 0;
  /** The columns of L that are not empty, each led by its pivot's row; the columns of U by step; and the rows of U. */
  private readonly lower: VectorList = new VectorList();
  private readonly upper: VectorList = new VectorList();
  private readonly upperRows: VectorList = new VectorList();
  private readonly byRow: VectorList = new VectorList();
  /** For each replacement, M⁻¹ times the new column, led by the entry at its own place. */
  readonly updates: VectorList = new VectorList();
  private readonly work: Float64Array;

  constructor(private readonly size: number) {
    [this.rowAt, this.columnAt, this.stepOfRow] = [0, 1, 2].map(() => new Int32Array(size));
    [this.pivots, this.work] = [new Float64Array(size), new Float64Array(size)];
  }

  /** Whether the updates have come to cost more than a new factor would. */
  get isWorn(): boolean {
    const { updates, lower, upper, size } = this;
    return updates.count >= 100 || (updates.count >= 20 && updates.length > 4 * (lower.length + upper.length + size));
  }

  /** Each column that depends on the others is replaced by a unit vector; those are returned, as pairs of a column and a row. */
  factor(columns: VectorList): [column: number, row: number][] {
    const { size, stepOfRow } = this;
    for (const list of [this.lower, this.upper, this.updates]) list.truncate(0);
    this.steps = 0;
    stepOfRow.fill(-1);
    const { rest, rowCounts } = this.takeSingletons(columns);
    const marks = new Int32Array(size).fill(-1);
    const dependent = rest.filter((column) => !this.eliminate(columns, column, rowCounts, marks));
    const repairs: [number, number][] = [];
    for (let row = 0; repairs.length < dependent.length; row++) {
      if (stepOfRow[row] >= 0) continue;
      this.upper.reserve(0);
      this.addStep(row, dependent[repairs.length], 1);
      repairs.push([dependent[repairs.length], row]);
    }
    transpose(this.upper, size, this.upperRows);
    return repairs;
  }

  /** Writes M⁻¹b to `result`, and leaves zeros in b. */
  solve(b: Float64Array, result: Float64Array): void {
    const { rowAt, columnAt, pivots } = this;
    let { start, index, values, count } = this.lower;
    for (let k = 0; k < count; k++) {
      const value = b[index[start[k]]];
      if (value !== 0) for (let p = start[k] + 1, end = start[k + 1]; p < end; p++) b[index[p]] -= value * values[p];
    }
    ({ start, index, values } = this.upper);
    for (let k = this.size - 1; k >= 0; k--) {
      let value = b[rowAt[k]];
      if (value !== 0) {
        b[rowAt[k]] = 0;
        value /= pivots[k];
        for (let p = start[k], end = start[k + 1]; p < end; p++) b[index[p]] -= value * values[p];
      }
      result[columnAt[k]] = value;
    }
    ({ start, index, values, count } = this.updates);
    for (let k = 0; k < count; k++) {
      const first = start[k];
      if (result[index[first]] === 0) continue;
      const value = (result[index[first]] /= values[first]);
      for (let p = first + 1, end = start[k + 1]; p < end; p++) result[index[p]] -= value * values[p];
    }
  }

  /** Writes M⁻ᵀb to `result`, and leaves zeros in b. */
  solveTransposed(b: Float64Array, result: Float64Array): void {
    const { rowAt, columnAt, pivots, work, size } = this;
    let { start, index, values, count } = this.updates;
    for (let k = count - 1; k >= 0; k--) {
      const first = start[k];
      let value = b[index[first]];
      for (let p = first + 1, end = start[k + 1]; p < end; p++) value -= values[p] * b[index[p]];
      b[index[first]] = value / values[first];
    }
    ({ start, index, values } = this.upperRows);
    for (let k = 0; k < size; k++) {
      const row = rowAt[k];
      let value = b[columnAt[k]] + work[k];
      b[columnAt[k]] = work[k] = 0;
      if (value !== 0) {
        value /= pivots[k];
        for (let p = start[row], end = start[row + 1]; p < end; p++) work[index[p]] -= value * values[p];
      }
      result[row] = value;
    }
    ({ start, index, values, count } = this.lower);
    for (let k = count - 1; k >= 0; k--) {
      let value = 0;
      for (let p = start[k] + 1, end = start[k + 1]; p < end; p++) value += values[p] * result[index[p]];
      result[index[start[k]]] -= value;
    }
  }

  /** Replaces a column by the vector for which `solve` gave `solved`. */
  replace(column: number, solved: Float64Array): void {
    const { updates, size } = this;
    updates.reserve(size);
    updates.push(column, solved[column]);
    for (let k = 0; k < size; k++) if (Math.abs(solved[k]) > TINY && k !== column) updates.push(k, solved[k]);
    updates.close();
  }

  private addStep(row: number, column: number, pivot: number): void {
    const step = this.steps++;
    this.rowAt[step] = row;
    this.columnAt[step] = column;
    this.pivots[step] = pivot;
    this.stepOfRow[row] = step;
    this.upper.close();
  }

  /** Pivots on columns with one entry left, then on rows with one. Neither makes any fill. */
  private takeSingletons(columns: VectorList): { rest: number[]; rowCounts: Int32Array } {
    const { size, byRow, stepOfRow, lower, upper } = this;
    const { start, index, values } = columns;
    transpose(columns, size, byRow);
    const [counts, rowCounts] = [new Int32Array(size), new Int32Array(size)];
    const [singles, singleRows]: number[][] = [[], []];
    for (let k = 0; k < size; k++) {
      if ((counts[k] = start[k + 1] - start[k]) === 1) singles.push(k);
      if ((rowCounts[k] = byRow.start[k + 1] - byRow.start[k]) === 1) singleRows.push(k);
    }
    const pivotOn = (row: number, column: number): void => {
      let [pivot, largest] = [0, 0];
      for (let p = start[column]; p < start[column + 1]; p++) {
        if (index[p] === row) pivot = values[p];
        else if (stepOfRow[index[p]] < 0) largest = Math.max(largest, Math.abs(values[p]));
      }
      if (Math.abs(pivot) < Math.max(SINGULAR, 1e-3 * largest)) return;
      upper.reserve(start[column + 1] - start[column]);
      lower.reserve(start[column + 1] - start[column]);
      if (largest > 0) lower.push(row, 1);
      for (let p = start[column]; p < start[column + 1]; p++) {
        const i = index[p];
        if (stepOfRow[i] >= 0) upper.push(i, values[p]);
        else if (i !== row && largest > 0) {
          lower.push(i, values[p] / pivot);
          if (--rowCounts[i] === 1) singleRows.push(i);
        }
      }
      if (largest > 0) lower.close();
      this.addStep(row, column, pivot);
      counts[column] = -1;
      for (let p = byRow.start[row]; p < byRow.start[row + 1]; p++)
        if (--counts[byRow.index[p]] === 1) singles.push(byRow.index[p]);
    };
    for (let k = 0; k < singles.length; k++) {
      const column = singles[k];
      for (let p = start[column]; counts[column] === 1 && p < start[column + 1]; p++)
        if (stepOfRow[index[p]] < 0) pivotOn(index[p], column);
    }
    for (let k = 0; k < singleRows.length; k++) {
      const row = singleRows[k];
      for (let p = byRow.start[row]; stepOfRow[row] < 0 && p < byRow.start[row + 1]; p++)
        if (counts[byRow.index[p]] >= 0) pivotOn(row, byRow.index[p]);
    }
    const rest: number[] = [];
    for (let k = 0; k < size; k++) if (counts[k] >= 0) rest.push(k);
    return { rest: rest.sort((a, b) => counts[a] - counts[b]), rowCounts };
  }

  /** One step of left-looking elimination. It fails if the column depends on those before it. */
  private eliminate(columns: VectorList, column: number, rowCounts: Int32Array, marks: Int32Array): boolean {
    const { work, lower, upper, stepOfRow } = this;
    const pattern: number[] = [];
    for (let p = columns.start[column]; p < columns.start[column + 1]; p++) {
      const i = columns.index[p];
      work[i] = columns.values[p];
      marks[i] = column;
      rowCounts[i] -= 1;
      pattern.push(i);
    }
    const { start, index, values, count } = lower;
    for (let k = 0; k < count; k++) {
      const value = work[index[start[k]]];
      if (value === 0) continue;
      for (let p = start[k] + 1, end = start[k + 1]; p < end; p++) {
        const i = index[p];
        work[i] -= value * values[p];
        if (marks[i] !== column) pattern.push(i);
        marks[i] = column;
      }
    }
    let [largest, row] = [0, -1];
    for (const i of pattern) if (stepOfRow[i] < 0) largest = Math.max(largest, Math.abs(work[i]));
    for (const i of pattern) {
      if (stepOfRow[i] >= 0 || Math.abs(work[i]) < Math.max(SINGULAR, THRESHOLD * largest)) continue;
      const order = row < 0 ? -1 : rowCounts[i] - rowCounts[row] || Math.abs(work[row]) - Math.abs(work[i]);
      if (order < 0) row = i;
    }
    if (row >= 0) {
      upper.reserve(pattern.length);
      lower.reserve(pattern.length);
      lower.push(row, 1);
      for (const i of pattern) {
        if (i === row || Math.abs(work[i]) <= TINY) continue;
        if (stepOfRow[i] >= 0) upper.push(i, work[i]);
        else lower.push(i, work[i] / work[row]);
      }
      if (lower.length > lower.start[lower.count] + 1) lower.close();
      else lower.truncate(lower.count);
      this.addStep(row, column, work[row]);
    }
    for (const i of pattern) work[i] = 0;
    return row >= 0;
  }
}
