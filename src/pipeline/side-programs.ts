import type { Cone } from "../cones/cone.js";
import { forEachCone } from "../cones/product.js";
import { add, combine, scale, shift, storedColumn } from "../ir/affine.js";
import type { Affine } from "../ir/model.js";
import { NOWHERE } from "../diagnostics/span.js";
import { diagonalMatrix, emptyMatrix, mirrored } from "../linalg/algebra.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { formOf, ProgramBuilder, type RowHandle } from "../canon/builder.js";
import type { ConeProgram, Point } from "../canon/program.js";

/** The same constraints with nothing to minimize. */
export function feasibilityProgram(program: ConeProgram): ConeProgram {
  const size = program.c.length;
  return { ...program, P: emptyMatrix(size, size), c: new Float64Array(size), offset: 0 };
}

/**
 * The directions d that never leave the feasible set, with Pd = 0. Along them, a cone with a constant leg has shrunk to
 * one of its faces, which is written as linear rows so that an engine finds it exactly. `visit` is given the members
 * of each cone that cannot be negative.
 */
function recessionCone(
  { P, c, rows, cones }: ConeProgram,
  visit?: (start: number, growing: readonly Affine[]) => void,
): ProgramBuilder {
  const builder = new ProgramBuilder(c.length, NOWHERE);
  const row = (i: number): Affine => storedColumn(rows, i);
  const isFixed = (i: number): boolean => rows.start[i] === rows.start[i + 1];
  for (let i = 0; i < cones.zero + cones.nonnegative; i++) builder[i < cones.zero ? "zero" : "nonnegative"](row(i));
  forEachCone(cones, (cone, start) => {
    const members = Array.from({ length: cone.size }, (_, k) => row(start + k));
    const face = cone.faceWithout?.((k) => isFixed(start + k));
    const growing = face
      ? face.flatMap((sign, k) => (sign === 0 ? [] : [scale(members[k], sign)]))
      : cone.legs.map((leg) => members[leg]);
    if (face) {
      members.forEach((member, k) => face[k] === 0 && builder.zero(member));
      for (const member of growing) builder.nonnegative(member);
    } else builder.cone(cone, members);
    visit?.(start, growing);
  });
  const curvature = mirrored(P);
  for (let j = 0; j < c.length; j++)
    if (curvature.start[j] < curvature.start[j + 1]) builder.zero(storedColumn(curvature, j));
  return builder;
}

function finish(builder: ProgramBuilder, P: SparseMatrix, c: Float64Array): ConeProgram {
  const { rows, h, cones } = builder.finish();
  return { P, c, offset: 0, rows, h, cones };
}

/** Minimize c'd over those directions, with c'd ≥ −1. */
export function recessionProgram(program: ConeProgram): ConeProgram {
  const { c } = program;
  const builder = recessionCone(program);
  builder.nonnegative(formOf(c, 1));
  return finish(builder, emptyMatrix(c.length, c.length), c);
}

/** The shortest such direction, in `units`, that costs nothing and moves into one of the cones whose first rows are `watched`. */
export function escapeProgram(program: ConeProgram, watched: ReadonlySet<number>, units: Float64Array): ConeProgram {
  const growth: Affine[] = [];
  const builder = recessionCone(program, (start, growing) => watched.has(start) && growth.push(...growing));
  const inUnits = ({ columns, weights }: Affine): number =>
    1 / (weights.reduce((size, weight, k) => size + Math.abs(weight) * units[columns[k]], 0) || 1);
  builder.nonnegative(scale(formOf(program.c, 0), -1));
  builder.nonnegative(shift(combine(growth, growth.map(inUnits)), -1));
  return finish(builder, diagonalMatrix(units.map((unit) => unit ** -2)), new Float64Array(units.length));
}

/** A program with other rows, and the way from its duals to those of the rows that they came from. */
export interface Restricted {
  readonly program: ConeProgram;
  back(y: Float64Array): Float64Array;
}

/**
 * The program with only some of its linear rows, and with some cones replaced by linear rows. `flatten` gives, for
 * each member of such a cone, 1 for ≥ 0, −1 for ≤ 0, 0 for = 0, or nothing to leave it free.
 */
export function restrictedProgram(
  { P, c, offset, rows, h, cones }: ConeProgram,
  isKept: (row: number) => boolean,
  flatten: (cone: Cone, start: number) => readonly (number | undefined)[] | undefined,
): Restricted {
  const builder = new ProgramBuilder(c.length, NOWHERE);
  const row = (i: number): Affine => storedColumn(rows, i, h[i]);
  const placed: { first: number; count: number; sign: number; handle: RowHandle }[] = [];
  const addRow = (i: number, sign: number): void => {
    const handle = sign === 0 ? builder.zero(row(i)) : builder.nonnegative(scale(row(i), sign));
    placed.push({ first: i, count: 1, sign: sign || 1, handle });
  };
  for (let i = 0; i < cones.zero + cones.nonnegative; i++) if (isKept(i)) addRow(i, i < cones.zero ? 0 : 1);
  forEachCone(cones, (cone, start) => {
    const signs = flatten(cone, start);
    if (signs) return signs.forEach((sign, k) => sign !== undefined && addRow(start + k, sign));
    const members = Array.from({ length: cone.size }, (_, k) => row(start + k));
    placed.push({ first: start, count: cone.size, sign: 1, handle: builder.cone(cone, members) });
  });
  const built = builder.finish();
  const back = (y: Float64Array): Float64Array => {
    const result = new Float64Array(h.length);
    for (const { first, count, sign, handle } of placed)
      for (let k = 0; k < count; k++) result[first + k] = sign * y[built.rowOf(handle) + k];
    return result;
  };
  return { program: { P, c, offset, rows: built.rows, h: built.h, cones: built.cones }, back };
}

/**
 * The feasibility problem over the rows and cones that `y` uses. Of a cone whose dual says only that some legs are
 * nonnegative, just that is kept. A certificate for what remains is one for the whole program.
 */
export function supportProgram(program: ConeProgram, y: Float64Array): Restricted {
  const usedLegs = ({ legs, size }: Cone, start: number): (number | undefined)[] =>
    Array.from({ length: size }, (_, k) => (y[start + k] !== 0 && legs.includes(k) ? 1 : undefined));
  return restrictedProgram(
    feasibilityProgram(program),
    (i) => y[i] !== 0,
    (cone, start) => (cone.isEngaged(y, start) ? undefined : usedLegs(cone, start)),
  );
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
  const linear = cones.zero + cones.nonnegative;
  const certificate = ({ y, s }: Point): Float64Array => {
    const active = (i: number): number => (y[i] > s[i] ? y[i] : 0);
    return h.map((_, i) =>
      i >= linear ? y[i + cones.zero + 1] : active(i) - (i < cones.zero ? active(linear + i) : 0),
    );
  };
  const size = c.length + 1;
  return { program: finish(builder, emptyMatrix(size, size), new Float64Array(size).fill(1, -1)), certificate };
}
