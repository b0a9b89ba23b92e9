import { scale, shift, ZERO } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { emptyMatrix, symmetricPart, entryAt } from "../../linalg/algebra.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { packRows, ProgramBuilder, storedColumn } from "../builder.js";
import { forEachCone, type ConeProgram } from "../program.js";

/** The same constraints with nothing to minimize. */
export function feasibilityProgram(program: ConeProgram): ConeProgram {
  const size = program.c.length;
  return { ...program, P: emptyMatrix(size, size), c: new Float64Array(size), offset: 0 };
}

/**
 * Minimize c'd over the directions d that never leave the feasible set, with Pd = 0 and c'd ≥ −1. Along them, a cone
 * with a constant leg has shrunk to one of its faces, which is written as linear rows so that an engine finds it exactly.
 */
export function recessionProgram({ P, c, rows, cones }: ConeProgram): ConeProgram {
  const builder = new ProgramBuilder(c.length, NOWHERE);
  const row = (i: number): Affine => storedColumn(rows, i);
  const isFixed = (i: number): boolean => rows.start[i] === rows.start[i + 1];
  for (let i = 0; i < cones.zero + cones.nonnegative; i++) builder[i < cones.zero ? "zero" : "nonnegative"](row(i));
  forEachCone(cones, (kind, start, end, alpha) => {
    const members = Array.from({ length: end - start }, (_, k) => row(start + k));
    const [first, second, third] = members;
    const legs = kind === "second-order" ? 1 : 2;
    if (kind === "exponential") {
      if (!isFixed(start + 1) && !isFixed(start + 2)) builder.exponential(first, second, third);
      else {
        builder.zero(second);
        for (const form of [scale(first, -1), third]) builder.nonnegative(form);
      }
    } else if (isFixed(start) || isFixed(start + legs - 1)) members.forEach((form, k) => builder[k < legs ? "nonnegative" : "zero"](form));
    else if (kind === "second-order") builder.secondOrder(first, members.slice(1));
    else if (kind === "rotated") builder.rotated(first, second, members.slice(2));
    else builder.power(first, second, third, alpha);
  });
  // Mirroring the upper triangle counts its diagonal twice.
  const mirrored = symmetricPart(P, 2) as SparseMatrix;
  for (let j = 0; j < c.length; j++) {
    const { columns, weights } = storedColumn(mirrored, j);
    if (columns.length > 0) builder.zero({ columns, weights: weights.map((weight, k) => (columns[k] === j ? entryAt(P, j, j) : weight)), constant: 0 });
  }
  const columns = [...c.keys()].filter((j) => c[j] !== 0);
  builder.nonnegative(shift({ columns, weights: columns.map((j) => c[j]), constant: 0 }, 1));
  const built = builder.finish();
  return { P: emptyMatrix(c.length, c.length), c, offset: 0, rows: built.rows, h: built.h, cones: built.cones };
}

/**
 * The feasibility problem over the rows and cones on which `y` is not zero; the others become constants that hold.
 * A cone with a zero in a leg of its dual is left out too. A certificate for what remains is one for the whole program.
 */
export function supportProgram(program: ConeProgram, y: Float64Array): { readonly program: ConeProgram; readonly isKept: Uint8Array } {
  const { rows, cones } = program;
  const isKept = Uint8Array.from(y, (entry) => (entry === 0 ? 0 : 1));
  const h = program.h.map((entry, i) => entry * isKept[i]);
  forEachCone(cones, (kind, start, end) => {
    const legs = kind === "second-order" ? [start] : kind === "exponential" ? [start + 1, start + 2] : [start, start + 1];
    const isUsed = y[start] !== 0 && y[legs[legs.length - 1]] !== 0;
    isKept.fill(isUsed ? 1 : 0, start, end);
    h.set(isUsed ? program.h.subarray(start, end) : new Float64Array(end - start), start);
    if (!isUsed) legs.forEach((i, k) => (h[i] = 1 + k));
  });
  const kept = Array.from(h, (_, i) => (isKept[i] ? storedColumn(rows, i) : ZERO));
  return { program: { ...feasibilityProgram(program), rows: packRows(kept, rows.rows), h }, isKept };
}
