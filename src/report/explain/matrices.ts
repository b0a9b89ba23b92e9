import { entryAt } from "../../linalg/algebra.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { counted } from "../text.js";
import { describeRuns, type Run } from "./placement.js";
import { matrix, MOST_COLUMNS, sizesOf, summary, table, vector, withoutRounding } from "./tables.js";
import { columnName, ownerName, type Trace } from "./trace.js";
import { indent, listed, numeral, prose, spaced } from "./words.js";

const MOST_ROWS = 30;

/** Whether the SCS matrices are small enough to be shown in full. */
export function isSmall({ scs: { A } }: Trace): boolean {
  return A.rows <= MOST_ROWS && A.cols <= MOST_COLUMNS && A.cols > 0;
}

export function denseRows(sparse: SparseMatrix, isUpperHalf: boolean = false): number[][] {
  const at = (i: number, j: number): number => (isUpperHalf && i > j ? entryAt(sparse, j, i) : entryAt(sparse, i, j));
  return Array.from({ length: sparse.rows }, (_, i) =>
    withoutRounding(Array.from({ length: sparse.cols }, (_, j) => at(i, j))),
  );
}

function describeChange(trace: Trace): string[] {
  if (!trace.change) return [];
  const {
    ellipsoid: { first, columns },
    rank,
  } = trace.change;
  const owner = ownerName(trace, trace.lowered.owners[first]);
  const sentences = [
    `Change of variables: x̃ = Ωx + h, from ${owner}, replaces ${counted(columns.length, "variable")}.`,
  ];
  if (rank < columns.length) {
    sentences.push(`Only ${counted(rank, "direction")} of x̃ can change the objective or another row,`);
    sentences.push("so x̃ keeps one entry for each.");
  }
  return prose(sentences.join(" "));
}

function describePresolve({ lowered, change, steps: { program: after } }: Trace): string[] {
  const before = (change ?? lowered).program;
  const [rows, columns] = [before.h.length - after.h.length, before.c.length - after.c.length];
  const removed = [
    ...(rows > 0 ? [`${counted(rows, "row")} (empty, implied by another, or fixing a variable)`] : []),
    ...(columns > 0 ? [`${counted(columns, "variable")} (fixed or unused)`] : []),
  ];
  return prose(`Presolve removes ${listed(removed) || "nothing"}.`);
}

function describeScaling({ scaling }: Trace): string[] {
  const [rows, columns] = [scaling.rows, scaling.columns].map((factors) =>
    factors.length > 0 ? sizesOf([factors]).range : "1",
  );
  const objective = numeral(scaling.objective);
  if ([rows, columns, objective].every((factor) => factor === "1")) return ["Scaling changes nothing."];
  const factors = `the columns by ${columns}, the rows by ${rows}, and the objective by ${objective}`;
  return prose(`Scaling takes out the units. It multiplies ${factors}.`);
}

/** The steps between the cones of the constraints and the SCS matrices. */
export function describeSteps(trace: Trace): string[] {
  return [...describeChange(trace), ...describePresolve(trace), ...describeScaling(trace)];
}

/** Sending each column's number along the way back shows which variable it stands for. The others are x̃, in order. */
function columnNames(trace: Trace): string[] {
  const {
    steps,
    change,
    scs: { A },
  } = trace;
  const numbers = new Float64Array(A.cols).map((_, column) => column + 1);
  const names = new Array<string | undefined>(A.cols).fill(undefined);
  steps
    .back({ x: numbers, y: new Float64Array(A.rows), s: new Float64Array(A.rows) }, 0)
    .x.forEach((number, column) => {
      if (number > 0 && !(change && change.ellipsoid.placeOf[column] >= 0))
        names[number - 1] = columnName(trace, column);
    });
  let changed = 0;
  return names.map((name) => name ?? `x̃[${++changed}]`);
}

function inFull(trace: Trace, runs: readonly Run[]): string[] {
  const { P, c, A, b } = trace.scs;
  const [names, rows] = [columnNames(trace), denseRows(A)];
  const numerals = (row: readonly number[]): string[] => row.map((entry) => numeral(entry));
  const lines = runs.flatMap(({ kind, cone, start, end, owner }) =>
    rows.slice(start, end).map((row, k) => {
      const notes = k === 0 || !cone ? [kind, ownerName(trace, owner)] : ["|"];
      return [String(start + k + 1), ...numerals(row), "|", numeral(b[start + k]), ...notes];
    }),
  );
  return spaced([
    table(
      [["A", ...names, "|", "b", "cone", "from"], ...lines, [], ["c", ...numerals(withoutRounding([...c]))]],
      (j) => j > A.cols + 2,
    ),
    P.values.length > 0 ? matrix("P", denseRows(P, true), names) : [],
  ]);
}

function inSummary({ scs: { P, c, A, b } }: Trace, runs: readonly Run[]): string[] {
  return spaced([
    [
      summary("A", A.rows, A.cols, [A.values]),
      vector("b", b),
      vector("c", c),
      ...(P.values.length > 0 ? [`${summary("P", P.rows, P.cols, [P.values])} in its upper triangle`] : []),
    ],
    describeRuns(runs),
  ]);
}

function describeOptimum(factor: number, offset: number): string {
  const multiple = { "1": "", "-1": "the negative of " }[numeral(factor)] ?? `${numeral(factor)} times `;
  const shift = offset === 0 ? "" : `, ${offset < 0 ? "minus" : "plus"} ${numeral(Math.abs(offset))}`;
  return `The model's optimum is ${multiple}this minimum${shift}.`;
}

export function describeMatrices(trace: Trace, runs: readonly Run[]): string[] {
  const {
    scs: { P, A },
    lowered: { sign },
    steps,
    scaling,
  } = trace;
  const value = P.values.length > 0 ? "½x'Px + c'x" : "c'x";
  const optimum = describeOptimum(sign / scaling.objective, sign * steps.program.offset);
  const size = `${counted(A.rows, "row")} and ${counted(A.cols, "column")}`;
  return spaced([
    prose(`SCS minimizes ${value} subject to Ax + s = b, with s in the cones. A has ${size}. ${optimum}`),
    indent(isSmall(trace) ? inFull(trace, runs) : inSummary(trace, runs)),
    A.values.length === 0 ? prose("SCS refuses a matrix with no entries, so it is also given the row 0 ≤ 1.") : [],
  ]);
}
