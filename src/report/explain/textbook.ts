import type { ScsProblem } from "../../backend/problem.js";
import type { Reduction } from "../../canon/reduction/2-rotated-cone.js";
import type { VariableChange } from "../../canon/reduction/3-change-of-variables.js";
import { scale } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { entryAt } from "../../linalg/algebra.js";
import { dot } from "../../linalg/vector.js";
import { formatCount } from "../text.js";
import { rotationMatrix } from "./cone.js";
import { coefficients, fits, formMatrix, matrix, rowsOf, vector, withoutRounding } from "./tables.js";
import { columnName, type Trace } from "./trace.js";
import { formula, indent, numeral, prose, spaced } from "./words.js";

function step(text: string, ...blocks: (readonly string[])[]): string[] {
  return spaced([prose(text), indent(blocks.flat())]);
}

function productWithItself(omega: readonly Affine[], all: readonly number[]): string[] {
  if (!fits(all.length, all.length)) return [`Q is ${formatCount(all.length)}×${formatCount(all.length)}`];
  const rows = omega.map((row) => coefficients(row, all));
  const columns = all.map((j) => rows.map((row) => row[j]));
  return matrix(
    "Q",
    columns.map((left) => withoutRounding(columns.map((right) => dot(left, right)))),
  );
}

/** The linear rows s = b − Ax from `first` up to `end`, as A and b. */
function linearRows(
  { program }: VariableChange,
  first: number,
  end: number,
  [left, right]: readonly [string, string],
): string[] {
  const rows = rowsOf(program, first, end).map((row) => scale(row, -1));
  return rows.length === 0
    ? []
    : [...formMatrix(left, rows, [...program.c.keys()]), vector(right, program.h.subarray(first, end))];
}

/** s = b − Ax in one row of the SCS matrices. */
function slackOf({ A, b }: ScsProblem, row: number): Affine {
  const entries = withoutRounding(Array.from({ length: A.cols }, (_, j) => -entryAt(A, row, j)));
  const columns = [...entries.keys()].filter((j) => entries[j] !== 0);
  return { columns, weights: columns.map((j) => entries[j]), constant: b[row] };
}

/** The reduction of one quadratic constraint, step by step on the model's own numbers. */
export function describeTextbook(trace: Trace, change: VariableChange, { handle, legs, body }: Reduction): string[] {
  const { lowered, steps, scs } = trace;
  const {
    c,
    cones: { zero, nonnegative },
  } = change.program;
  const all = [...c.keys()];
  const leg = steps.rowOf(lowered.rowOf(handle));
  const [changedLeg] = rowsOf(change.program, leg, leg + 1);
  const minusSlope = (form: Affine): number[] => {
    const entries = all.map(() => 0);
    form.columns.forEach((column, k) => (entries[column] = -form.weights[k]));
    return withoutRounding(entries);
  };
  const nameOf = (column: number): string => columnName(trace, column);
  const turned = [leg, leg + 1].map(
    (row, k) => `s${"₃₄"[k]} = ${formula(slackOf(scs, row), (column) => `x̃[${column + 1}]`)}`,
  );
  return spaced([
    prose('The symbols are those of the note "Converting QCQPs to SOCPs".'),
    step(
      "1. The linear rows are A₁x = b₁ and A₂x ≤ b₂, and the quadratic one is x'Qx + q'x ≤ b₃.",
      productWithItself(body, all),
      [vector("q", minusSlope(legs[0])), `b₃ = ${numeral(legs[0].constant)}`],
    ),
    step(
      `2. Q is positive definite, of rank ${formatCount(body.length)}, so Q = Ω'Ω with Ω its upper Cholesky factor.`,
      formMatrix("Ω", body, all),
    ),
    step("3. With x̃ = Ωx, the constraint is the rotated cone ‖x̃‖² ≤ 2·z₁·z₂, whose legs are", [
      `z₁ = b₃ − q'x = ${formula(legs[0], nameOf)}`,
      `z₂ = ${formula(legs[1], nameOf)}`,
    ]),
    step(
      "4. The rest is rewritten over x̃: c̃ = Ω⁻ᵀc, Ã₁ = A₁Ω⁻¹, Ã₂ = A₂Ω⁻¹ and q̃ = Ω⁻ᵀq.",
      [vector("c̃", withoutRounding(Array.from(c, (entry) => lowered.sign * entry)))],
      linearRows(change, 0, zero, ["Ã₁", "b₁"]),
      linearRows(change, zero, zero + nonnegative, ["Ã₂", "b₂"]),
      [vector("q̃", minusSlope(changedLeg))],
    ),
    step(
      "5. T turns the rotated cone into a plain one. It leaves x̃ alone, and its block T₁ maps (z₁, z₂) to (s₃, s₄).",
      rotationMatrix("T₁"),
      turned,
    ),
    step("6. Together this is system (9), whose numbers follow. Its solution gives x = Ω⁻¹x̃.", [
      `minimize    ${lowered.sign < 0 ? "−" : ""}c̃'x̃`,
      ...[
        ...(zero > 0 ? ["    Ã₁x̃ + s₁ = b₁                s₁ = 0"] : []),
        ...(nonnegative > 0 ? ["    Ã₂x̃ + s₂ = b₂                s₂ ≥ 0"] : []),
        " q̃'x̃/√2 + s₃ = (b₃ + ½)/√2",
        " q̃'x̃/√2 + s₄ = (b₃ − ½)/√2",
        "     −x̃ + s₅ = 0                 s₃ ≥ ‖(s₄, s₅)‖",
      ].map((line, k) => `${k === 0 ? "subject to" : "          "}  ${line}`),
    ]),
  ]);
}
