import type { Answer, Outer } from "../../canon/rewrites/rewrite.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { column } from "../../ir/affine.js";
import { nameOfEntry } from "../../ir/layout.js";
import type { Constraint, Model, Row } from "../../ir/model.js";
import type { ConflictMember, Progress, Result, SolveOptions } from "../../types.js";
import { Clock, type Standby } from "../clock.js";

/** Solves a model that is convex as it stands, or would be without its whole numbers. */
export type Solve = (model: Model, options: SolveOptions, clock: Clock) => Promise<Result>;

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
  /** A best value that no point attains. It is infinite if a ratio grows without end. */
  readonly limit?: number;
}

/** What the user hears of a search while it runs. Without it, they hear of no point and no value. */
export interface Listener {
  /** Takes each point that would stand if the solve were ended from outside. */
  readonly keep?: (found: Found) => void;
  /** From the search's objective to the text's. */
  readonly outer?: Outer;
}

/** The solves that serve one model. */
export class InnerSolves {
  iterations: number = 0;
  nodes: number = 0;

  constructor(
    private readonly solve: Solve,
    private readonly options: SolveOptions & Standby,
    private readonly clock: Clock,
  ) {}

  /** Each row is given an entry of its own, and the columns are reported as one expression, so that the result has them all. */
  async run(model: Model, changes: SolveOptions = {}, listener: Listener = {}): Promise<Found> {
    const constraints = model.constraints.map((item, id): Constraint => {
      if (item.kind !== "comparison") return item;
      const rows = item.rows.map(({ body, lower, upper }, entry) => ({ body, lower, upper, entry }));
      const name = item.name.startsWith("(") ? `(objective ${id})` : item.name;
      return { ...item, name, layout: { lengths: [rows.length] }, indices: undefined, rows };
    });
    const entries = Array.from({ length: model.size }, (_, place) => column(place));
    const expressions = [{ name: "x", layout: { lengths: [model.size] }, entries, span: NOWHERE }];
    const read = (result: Result): Found => ({ result, answer: answerOf(result, constraints) });
    const clock = this.innerClock(listener, read);
    const result = await this.solve({ ...model, constraints, expressions }, { ...this.options, ...changes }, clock);
    this.iterations += result.solver.iterations;
    this.nodes += result.solver.nodes ?? 0;
    return { ...read(result), culprits: culpritsOf(result, model, constraints) };
  }

  private innerClock({ keep, outer }: Listener, read: (result: Result) => Found): Clock {
    const { signal, onProgress, onStandby } = this.options;
    const report = ({ objective, bound, ...progress }: Progress): void =>
      this.clock.report({
        ...progress,
        ...(outer && objective !== undefined && { objective: outer.value(objective) }),
        ...(outer && bound !== undefined && { bound: outer.value(bound) }),
      });
    return new Clock(
      { signal, onProgress: onProgress && report, onStandby: onStandby && ((result) => keep?.(read(result))) },
      this.clock,
    );
  }
}

function answerOf(result: Result, flat: readonly Constraint[]): Answer | undefined {
  const x = result.expressions.x as (number | null)[] | undefined;
  const duals = flat.map((item) => {
    if (item.kind !== "comparison") return Float64Array.of(1);
    const found = (result.constraints[item.name]?.dual ?? []) as (number | null)[];
    return Float64Array.from(item.rows, (_, k) => (item.role ? 0 : (found[k] ?? NaN)));
  });
  return x && { x: Float64Array.from(x, (entry) => entry ?? NaN), duals };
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
