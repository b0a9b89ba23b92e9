import type { Answer } from "../../canon/rewrites/rewrite.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { column } from "../../ir/affine.js";
import { nameOfEntry } from "../../ir/layout.js";
import type { Constraint, Model, Row } from "../../ir/model.js";
import type { ConflictMember, Result, SolveOptions } from "../../types.js";

/** Solves a model that is convex as it stands, or would be without its whole numbers. */
export type Solve = (model: Model, options: SolveOptions) => Promise<Result>;

/** A member of a conflict, with the row that it is. A cone or the objective has none. */
export interface Culprit {
  readonly member: ConflictMember;
  readonly constraint?: number;
  readonly row?: Row;
}

/** What a solve found, by rows and columns. The result's status, values and diagnostics may have been put right since. */
export interface Found {
  readonly result: Result;
  readonly answer?: Answer;
  readonly culprits?: readonly Culprit[];
}

/** The solves that serve one model. */
export class InnerSolves {
  iterations: number = 0;
  nodes: number = 0;

  constructor(
    private readonly solve: Solve,
    readonly options: SolveOptions,
  ) {}

  /** Each row is given an entry of its own, and the columns are reported as one expression, so that the result has them all. */
  async run(model: Model, changes: SolveOptions = {}): Promise<Found> {
    const constraints = model.constraints.map((item, id): Constraint => {
      if (item.kind !== "comparison") return item;
      const rows = item.rows.map(({ body, lower, upper }, entry) => ({ body, lower, upper, entry }));
      const name = item.name.startsWith("(") ? `(objective ${id})` : item.name;
      return { ...item, name, layout: { lengths: [rows.length] }, indices: undefined, rows };
    });
    const entries = Array.from({ length: model.size }, (_, place) => column(place));
    const expressions = [{ name: "x", layout: { lengths: [model.size] }, entries, span: NOWHERE }];
    const result = await this.solve({ ...model, constraints, expressions }, { ...this.options, ...changes });
    this.iterations += result.solver.iterations;
    this.nodes += result.solver.nodes ?? 0;
    const x = result.expressions.x as (number | null)[] | undefined;
    const duals = constraints.map((item) => {
      if (item.kind !== "comparison") return Float64Array.of(1);
      const found = (result.constraints[item.name]?.dual ?? []) as (number | null)[];
      return Float64Array.from(item.rows, (_, k) => (item.role ? 0 : (found[k] ?? NaN)));
    });
    const answer = x && { x: Float64Array.from(x, (entry) => entry ?? NaN), duals };
    return { result, answer, culprits: culpritsOf(result, model, constraints) };
  }
}

function culpritsOf({ conflictDetails }: Result, model: Model, flat: readonly Constraint[]): Culprit[] | undefined {
  if (!conflictDetails) return undefined;
  const places = new Map<string, Omit<Culprit, "member">>();
  flat.forEach((item, constraint) => {
    const own = model.constraints[constraint];
    if (item.kind === "comparison" && own.kind === "comparison")
      own.rows.forEach((row, k) => places.set(nameOfEntry(item, k), { constraint, row }));
  });
  return conflictDetails.members.map((member) => ({ member, ...places.get(member.name) }));
}
