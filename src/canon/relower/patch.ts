import type { Cone } from "../../cones/cone.js";
import { forEachCone, sameCone } from "../../cones/product.js";
import type { Affine } from "../../ir/model.js";
import { sameMatrix } from "../../linalg/algebra.js";
import { sparseMatrix } from "../../linalg/matrix.js";
import { OBJECTIVE_OWNER, type Lowered, type Side } from "../lower.js";
import type { ConeProgram } from "../program.js";
import { firstSideOf } from "./constants.js";

const [NOBODY, SEVERAL] = [-2, -3];

/** What stays true of a cone program while only its numbers change. */
export interface Outline {
  /** By its first row. */
  readonly cones: ReadonlyMap<number, Cone>;
  /** For each variable that lowering added, the owner of the rows that it stands in. */
  readonly owners: Int32Array;
}

/** The constraints that are lowered again, by their places, and whether the objective is. */
export interface Stale {
  readonly ids: readonly number[];
  readonly hasObjective: boolean;
}

export function outlineOf({ program, owners: rowOwners }: Lowered, size: number): Outline {
  const { start, index } = program.rows;
  const cones = new Map<number, Cone>();
  forEachCone(program.cones, (cone, first) => cones.set(first, cone));
  const owners = new Int32Array(program.c.length - size).fill(NOBODY);
  rowOwners.forEach((owner, i) => {
    for (let p = start[i]; p < start[i + 1]; p++) {
      const k = index[p] - size;
      if (k >= 0) owners[k] = owners[k] === NOBODY || owners[k] === owner ? owner : SEVERAL;
    }
  });
  return { cones, owners };
}

/** Whether each piece of it stands as it would by itself, and is all in its program. */
export function isPlain({ warnings, isRepaired }: Lowered): boolean {
  return warnings.length === 0 && !isRepaired;
}

function kindOf({ cones: { zero, nonnegative } }: ConeProgram, row: number): number {
  return row < zero ? 0 : row < zero + nonnegative ? 1 : 2;
}

/** Writes a part of a model, lowered by itself, over a copy of the rows that it had in the whole. */
export class Patch {
  /** The column in the whole of each variable that lowering added to the part, or −1. */
  private readonly columns: Int32Array;

  /** `places` are the rows of the whole, in the order of the part's. */
  constructor(
    private readonly whole: Lowered,
    private readonly outline: Outline,
    private readonly part: Lowered,
    private readonly stale: Stale,
    private readonly places: readonly number[],
    private readonly size: number,
  ) {
    this.columns = new Int32Array(part.program.c.length - size).fill(-1);
  }

  /** Undefined unless the part has the same rows, cones and pattern as before. */
  apply(): Lowered | undefined {
    const { whole, part, stale } = this;
    if (!isPlain(part) || !this.hasSameRows() || !this.hasSamePattern()) return undefined;
    const sides = this.sides();
    const objective = stale.hasObjective ? this.objective() : {};
    if (!sides || !objective) return undefined;
    const { sign, objectiveParts, objectiveReliesOn } = stale.hasObjective ? part : whole;
    return {
      ...whole,
      program: { ...whole.program, ...this.numbers(), ...objective },
      sides,
      sign,
      objectiveParts,
      objectiveReliesOn,
      hasChoice: whole.hasChoice || part.hasChoice,
      usesSigns: whole.usesSigns || part.usesSigns,
    };
  }

  private hasSameRows(): boolean {
    const { whole, part, places } = this;
    let isSame =
      places.length === part.owners.length &&
      places.every(
        (i, k) =>
          whole.owners[i] === (this.stale.ids[part.owners[k]] ?? OBJECTIVE_OWNER) &&
          kindOf(whole.program, i) === kindOf(part.program, k),
      );
    forEachCone(part.program.cones, (cone, first) => {
      const before = this.outline.cones.get(places[first]);
      isSame &&= before !== undefined && sameCone(before, cone);
    });
    return isSame;
  }

  /** Pairs off the added variables on the way. One that other constraints use too cannot be made anew. */
  private hasSamePattern(): boolean {
    const { places, columns, size } = this;
    const [before, now] = [this.whole.program.rows, this.part.program.rows];
    const taken = new Set<number>();
    for (let k = 0; k < places.length; k++) {
      const shift = before.start[places[k]] - now.start[k];
      if (before.start[places[k] + 1] !== now.start[k + 1] + shift) return false;
      for (let p = now.start[k]; p < now.start[k + 1]; p++) {
        const own = now.index[p];
        const column = before.index[p + shift];
        if (column === (own < size ? own : columns[own - size])) continue;
        const isNew = own >= size && column >= size && columns[own - size] < 0 && !taken.has(column);
        if (!isNew || this.outline.owners[column - size] === SEVERAL) return false;
        taken.add((columns[own - size] = column));
      }
    }
    return !columns.includes(-1);
  }

  /** The matrix stays the same object if its numbers do, which later steps can see at once. */
  private numbers(): Pick<ConeProgram, "rows" | "h"> {
    const { places } = this;
    const [{ rows: before, h: constants }, { rows: now, h: own }] = [this.whole.program, this.part.program];
    const h = constants.slice();
    let { values } = before;
    for (let k = 0; k < places.length; k++) {
      h[places[k]] = own[k];
      for (let p = now.start[k], q = before.start[places[k]]; p < now.start[k + 1]; p++, q++) {
        if (values[q] === now.values[p]) continue;
        if (values === before.values) values = values.slice();
        values[q] = now.values[p];
      }
    }
    const rows =
      values === before.values ? before : sparseMatrix(before.rows, before.cols, before.start, before.index, values);
    return { rows, h };
  }

  /** The objective is lowered first, so the variables that it adds have the same columns in both. */
  private objective(): Pick<ConeProgram, "P" | "c" | "offset"> | undefined {
    const { columns, size } = this;
    const [before, now] = [this.whole.program, this.part.program];
    const n = before.c.length;
    const isUsed = (j: number): boolean => now.c[j] !== 0 || now.P.start[j] < now.P.start[j + 1];
    if (columns.some((column, k) => column !== size + k && isUsed(size + k))) return undefined;
    const [c, start] = [new Float64Array(n), new Int32Array(n + 1).fill(now.P.start[now.c.length])];
    c.set(now.c);
    start.set(now.P.start);
    const P = sparseMatrix(n, n, start, now.P.index, now.P.values);
    return { P: sameMatrix(P, before.P) ? before.P : P, c, offset: now.offset };
  }

  private sides(): Side[] | undefined {
    const { whole, part, places, columns, size } = this;
    const renumbered = (form: Affine): Affine =>
      form.columns[form.columns.length - 1] >= size
        ? { ...form, columns: form.columns.map((j) => (j < size ? j : columns[j - size])) }
        : form;
    const sides = whole.sides.slice();
    let next = 0;
    for (const [own, constraint] of this.stale.ids.entries()) {
      for (let k = firstSideOf(constraint, whole.sides); sides[k]?.constraint === constraint; k++) {
        if (part.sides[next]?.constraint !== own) return undefined;
        const { row, direction, reduction, reliesOn } = part.sides[next++];
        const { handle } = sides[k].reduction;
        if (places[part.rowOf(reduction.handle)] !== whole.rowOf(handle)) return undefined;
        const [legs, body] = [reduction.legs.map(renumbered), reduction.body.map(renumbered)];
        sides[k] = { constraint, row, direction, reduction: { ...reduction, handle, legs, body }, reliesOn };
      }
    }
    return next === part.sides.length ? sides : undefined;
  }
}
