import { forEachCone } from "../cones/product.js";
import { add, scale, shift, storedColumn, ZERO } from "../ir/affine.js";
import type { Affine } from "../ir/model.js";
import { NOWHERE } from "../diagnostics/span.js";
import { emptyMatrix, symmetricPart, entryAt } from "../linalg/algebra.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { formOf, packRows, ProgramBuilder } from "../canon/builder.js";
import type { ConeProgram, Point } from "../canon/program.js";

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
  forEachCone(cones, (cone, start) => {
    const members = Array.from({ length: cone.size }, (_, k) => row(start + k));
    const face = cone.faceWithout?.((k) => isFixed(start + k));
    if (!face) builder.cone(cone, members);
    face?.forEach((sign, k) => (sign === 0 ? builder.zero(members[k]) : builder.nonnegative(scale(members[k], sign))));
  });
  // Mirroring the upper triangle counts its diagonal twice.
  const mirrored = symmetricPart(P, 2) as SparseMatrix;
  for (let j = 0; j < c.length; j++) {
    const { columns, weights } = storedColumn(mirrored, j);
    if (columns.length > 0)
      builder.zero({
        columns,
        weights: weights.map((weight, k) => (columns[k] === j ? entryAt(P, j, j) : weight)),
        constant: 0,
      });
  }
  builder.nonnegative(formOf(c, 1));
  const built = builder.finish();
  return { P: emptyMatrix(c.length, c.length), c, offset: 0, rows: built.rows, h: built.h, cones: built.cones };
}

/**
 * The feasibility problem over the rows and cones on which `y` is not zero; the others become constants that hold.
 * A cone with a zero in a leg of its dual is left out too. A certificate for what remains is one for the whole program.
 */
export function supportProgram(
  program: ConeProgram,
  y: Float64Array,
): { readonly program: ConeProgram; readonly isKept: Uint8Array } {
  const { rows, cones } = program;
  const isKept = Uint8Array.from(y, (entry) => (entry === 0 ? 0 : 1));
  const h = program.h.map((entry, i) => entry * isKept[i]);
  forEachCone(cones, (cone, start, end) => {
    const isUsed = cone.isEngaged(y, start);
    isKept.fill(isUsed ? 1 : 0, start, end);
    h.set(isUsed ? program.h.subarray(start, end) : new Float64Array(end - start), start);
    if (!isUsed) cone.legs.forEach((leg, k) => (h[start + leg] = 1 + k));
  });
  const kept = Array.from(h, (_, i) => (isKept[i] ? storedColumn(rows, i) : ZERO));
  return { program: { ...feasibilityProgram(program), rows: packRows(kept, rows.rows), h }, isKept };
}

/**
 * Minimize t with every row loosened by its own multiple of t. The dual is a certificate of infeasibility, and with
 * multiples in general position it is an extreme one, which for linear rows uses a minimal set (Gleeson and Ryan).
 * `certificate` turns that dual into one for the program's own rows.
 */
export function elasticProgram({ c, rows, h, cones }: ConeProgram): {
  readonly program: ConeProgram;
  certificate(point: Point): Float64Array;
} {
  const builder = new ProgramBuilder(c.length, NOWHERE);
  const t = builder.variable();
  // Multiples of the golden ratio are spread evenly, and never tie.
  const loosened = (i: number, side: number): Affine =>
    add(scale(storedColumn(rows, i, h[i]), side), t, 1 + ((i * 0.6180339887) % 1));
  for (let i = 0; i < cones.zero + cones.nonnegative; i++) builder.nonnegative(loosened(i, 1));
  for (let i = 0; i < cones.zero; i++) builder.nonnegative(loosened(i, -1));
  builder.nonnegative(shift(t, 1));
  forEachCone(cones, (cone, start, end) => {
    const { interior } = cone;
    const members = Array.from({ length: end - start }, (_, k) =>
      add(storedColumn(rows, start + k, h[start + k]), t, interior[k] ?? 0),
    );
    builder.cone(cone, members);
  });
  const built = builder.finish();
  const linear = cones.zero + cones.nonnegative;
  const certificate = ({ y, s }: Point): Float64Array => {
    const active = (i: number): number => (y[i] > s[i] ? y[i] : 0);
    return h.map((_, i) =>
      i >= linear ? y[i + cones.zero + 1] : active(i) - (i < cones.zero ? active(linear + i) : 0),
    );
  };
  const size = c.length + 1;
  return {
    program: {
      P: emptyMatrix(size, size),
      c: new Float64Array(size).fill(1, -1),
      offset: 0,
      rows: built.rows,
      h: built.h,
      cones: built.cones,
    },
    certificate,
  };
}
