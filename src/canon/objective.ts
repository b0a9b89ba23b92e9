import { combine, isConstant, subtract } from "../ir/affine.js";
import type { Affine } from "../ir/model.js";
import { forEachEntry } from "../linalg/algebra.js";
import { countNonzeros, fromTriplets } from "../linalg/sparse.js";
import type { ProgramBuilder } from "./builder.js";
import type { Convexity } from "./convexity.js";
import type { Reason } from "./messages.js";
import type { ConeProgram } from "./program.js";
import type { ConvexPart } from "./quadratic/parts.js";

export type ObjectivePart = Pick<ConeProgram, "P" | "c" | "offset">;

/** Gathers ½x'Px + c'x + offset. A quadratic goes to P, over new variables where multiplying it out would fill P or cancel. */
export class ObjectiveBuilder {
  private readonly i: number[] = [];
  private readonly j: number[] = [];
  private readonly v: number[] = [];
  private readonly linearParts: Affine[] = [];

  constructor(private readonly builder: ProgramBuilder) {}

  /** Adds a convex form, and returns the convex parts of its quadratic. */
  add(form: Affine, convexity: Convexity, reason: Reason): readonly ConvexPart[] {
    const pieces = convexity.part(form);
    this.linearParts.push(convexity.withoutAtoms(pieces, reason));
    if (pieces.quadratics.length === 0) return [];
    const detection = convexity.quadratics.convex(convexity.sort(pieces.quadratics), reason);
    this.linearParts.push(convexity.quadratics.linearOf(detection));
    for (const part of detection.parts) this.addPart(part);
    return detection.parts;
  }

  finish(): ObjectivePart {
    const { size } = this.builder;
    const { columns, weights, constant } = combine(this.linearParts);
    const c = new Float64Array(size);
    columns.forEach((index, k) => (c[index] = weights[k]));
    return { P: fromTriplets(size, size, this.i, this.j, this.v), c, offset: constant };
  }

  private addPart({ form, excess, triangle }: ConvexPart): void {
    if (form && excess.length === 0 && 4 * form.factorSize >= countNonzeros(form.symmetric)) {
      const variables = form.vector.map((entry) => this.asOneVariable(entry));
      forEachEntry(form.symmetric, (row, col, value) => {
        const [a, b] = [variables[row], variables[col]];
        if (a.columns[0] <= b.columns[0])
          this.addEntry(a.columns[0], b.columns[0], 2 * form.weight * value * a.weights[0] * b.weights[0]);
      });
      return;
    }
    for (const row of triangle().rows) {
      if (isConstant(row)) this.linearParts.push({ ...row, constant: row.constant ** 2 });
      else {
        const {
          columns: [index],
          weights: [weight],
        } = this.asOneVariable(row);
        this.addEntry(index, index, 2 * weight * weight);
      }
    }
  }

  private addEntry(row: number, col: number, value: number): void {
    this.i.push(row);
    this.j.push(col);
    this.v.push(value);
  }

  private asOneVariable(form: Affine): Affine {
    if (form.columns.length === 1 && form.constant === 0) return form;
    const variable = this.builder.variable();
    this.builder.zero(subtract(variable, form));
    return variable;
  }
}
