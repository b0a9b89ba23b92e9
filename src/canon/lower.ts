import { ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { NOWHERE, type Span } from "../diagnostics/span.js";
import { add, isLinear, scale, shift } from "../ir/affine.js";
import type { Affine, Comparison, Membership, Model, Objective, Row } from "../ir/model.js";
import { withRemainders } from "../ir/rounding.js";
import { StoredRow } from "../ir/rows.js";
import { failInfinite } from "../ir/values/terms.js";
import { isAllFinite } from "../linalg/algebra.js";
import { countNonzeros } from "../linalg/sparse.js";
import { ProgramBuilder, type RowHandle } from "./builder.js";
import { Convexity, type LoweringOptions } from "./convexity.js";
import { InequalityReducer } from "./inequality.js";
import { lowerCone } from "./membership.js";
import { failNonlinearEquality, type Reason } from "./messages.js";
import { ObjectiveBuilder } from "./objective.js";
import type { ConeProgram } from "./program.js";
import { expand, hasLinearArguments, isCheapToExpand } from "./quadratic/expand.js";
import type { ConvexPart } from "./quadratic/parts.js";
import { linearReduction, type Reduction } from "./reduction/2-rotated-cone.js";
import { checkTextbookForm, reduceByTextbook } from "./reduction/textbook.js";
import { lowerThroughSharedSums } from "./shared-sums.js";

/** The owner of the rows that the objective's functions add. */
export const OBJECTIVE_OWNER = -1;

/** One bound of a row, or both if it is an equality, and what it became. */
export interface Side {
  readonly constraint: number;
  readonly row: Row;
  /** 1 for a lower bound, whose rise makes a minimum worse; −1 for an upper bound or an equality. */
  readonly direction: 1 | -1;
  readonly reduction: Reduction;
  /** The bounds without which it would not be convex. */
  readonly reliesOn?: readonly Row[];
}

/** A model as a cone program in the user's own units. The model's variables are its first columns. */
export interface Lowered {
  readonly program: ConeProgram;
  readonly sides: readonly Side[];
  /** The first row of each cone constraint of a file, by its place among the constraints. */
  readonly memberships: ReadonlyMap<number, RowHandle>;
  readonly rowOf: (handle: RowHandle) => number;
  /** The constraint that each row came from. */
  readonly owners: Int32Array;
  /** The model's objective is this times the program's. */
  readonly sign: 1 | -1;
  readonly objectiveParts: readonly ConvexPart[];
  readonly objectiveReliesOn: readonly Row[];
  readonly warnings: readonly Diagnostic[];
  readonly isRepaired: boolean;
  readonly hasChoice: boolean;
}

class Lowering {
  private readonly builder: ProgramBuilder;
  private readonly convexity: Convexity;
  private readonly reducer: InequalityReducer;
  private readonly objective: ObjectiveBuilder;
  private readonly sides: Side[] = [];
  private readonly memberships: Map<number, RowHandle> = new Map();
  private readonly errors: Diagnostic[] = [];

  constructor(
    private readonly model: Model,
    private readonly options: LoweringOptions,
    private readonly isTextbook: boolean,
  ) {
    this.builder = new ProgramBuilder(model.size, NOWHERE);
    this.convexity = new Convexity(model, this.builder, options);
    this.reducer = new InequalityReducer(model, this.builder, this.convexity);
    this.objective = new ObjectiveBuilder(this.builder);
  }

  run(): Lowered {
    const { model, builder, convexity } = this;
    const objectiveParts =
      (model.objective && this.attempt(() => this.lowerObjective(model.objective as Objective))) ?? [];
    const objectiveReliesOn = convexity.reliedOn;
    model.constraints.forEach((constraint, id) => {
      builder.owner = { id, span: constraint.span };
      this.attempt(() =>
        constraint.kind === "comparison" ? this.lowerComparison(constraint, id) : this.lowerMembership(constraint, id),
      );
    });
    if (this.errors.length > 0) throw new ModelError([...this.errors, ...convexity.quadratics.warnings]);
    const { rows, h, cones, owners, rowOf } = builder.finish();
    const program = { ...this.objective.finish(), rows, h, cones };
    this.checkFinite(program, owners);
    const { warnings, isRepaired, hasChoice } = convexity.quadratics;
    const sign = model.objective?.sense === "maximize" ? -1 : 1;
    const { sides, memberships } = this;
    return {
      program,
      sides,
      memberships,
      rowOf,
      owners,
      sign,
      objectiveParts,
      objectiveReliesOn,
      warnings,
      isRepaired,
      hasChoice,
    };
  }

  /** Finite numbers can still overflow when they are multiplied out. */
  private checkFinite({ P, c, offset, rows, h }: ConeProgram, owners: Int32Array): void {
    const { objective, constraints } = this.model;
    if (objective && !(Number.isFinite(offset) && isAllFinite(P.values) && isAllFinite(c)))
      failInfinite(objective.span);
    if (isAllFinite(h) && isAllFinite(rows.values)) return;
    const row = h.findIndex(
      (entry, i) => !Number.isFinite(entry) || !isAllFinite(rows.values.subarray(rows.start[i], rows.start[i + 1])),
    );
    failInfinite((constraints[owners[row]] ?? objective).span);
  }

  private attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      const isNew = ({ line, column }: Diagnostic): boolean =>
        !this.errors.some((seen) => seen.line === line && seen.column === column);
      this.errors.push(...fault.diagnostics.filter(isNew));
      if (this.errors.length >= LIMITS.diagnostics || this.errors.some(({ code }) => code === "too-large"))
        throw new ModelError(this.errors);
      return undefined;
    }
  }

  private lowerObjective({ sense, value, span }: Objective): readonly ConvexPart[] {
    this.builder.owner = { id: OBJECTIVE_OWNER, span };
    const reason: Reason = { kind: "objective", sense };
    const form = scale(value, sense === "maximize" ? -1 : 1);
    return this.objective.add(
      this.options.hasLinearObjective ? this.convexity.above(form, reason) : form,
      this.convexity,
      reason,
    );
  }

  private lowerComparison({ rows, name, span }: Comparison, constraint: number): void {
    const { builder, sides } = this;
    const reason: Reason = { kind: "constraint", name, span };
    const addLinear = (row: Row, body: Affine | StoredRow, direction: 1 | -1): void => {
      const handle = builder.bounded(body, direction > 0 ? row.lower : row.upper, direction, row.lower === row.upper);
      sides.push({ constraint, row, direction, reduction: linearReduction(handle) });
    };
    for (const row of rows) {
      const { lower, upper } = row;
      const body =
        row instanceof StoredRow
          ? row
          : lower === upper && !isLinear(row.body)
            ? this.asLinear(row.body, span)
            : row.body;
      if (!(body instanceof StoredRow) && !isLinear(body)) {
        if (lower > -Infinity) this.lowerNonlinear(shift(scale(body, -1), lower), constraint, row, 1, reason);
        if (upper < Infinity) this.lowerNonlinear(shift(body, -upper), constraint, row, -1, reason);
      } else {
        if (lower > -Infinity && lower !== upper) addLinear(row, body, 1);
        if (upper < Infinity) addLinear(row, body, -1);
      }
    }
  }

  /** A side of an equality must be linear, if only because its quadratic terms cancel. */
  private asLinear(body: Affine, span: Span): Affine {
    const { quadratics, atoms, linear } = this.convexity.part(body);
    const isQuadratic = atoms.length === 0 && quadratics.every(({ term }) => hasLinearArguments(term));
    const expansion = isQuadratic && isCheapToExpand(quadratics) ? expand(quadratics, span) : undefined;
    return expansion && countNonzeros(expansion.matrix) === 0
      ? add(linear, expansion.linear)
      : failNonlinearEquality(span, isQuadratic);
  }

  private lowerNonlinear(form: Affine, constraint: number, row: Row, direction: 1 | -1, reason: Reason): void {
    const { convexity, model, builder } = this;
    if (this.holdsAlways(form)) return;
    convexity.reliedOn = [];
    const reduction = this.isTextbook
      ? reduceByTextbook(form, model, builder, convexity, this.options.factorizer)
      : this.reducer.reduce(form, reason);
    this.sides.push({
      constraint,
      row,
      direction,
      reduction,
      reliesOn: convexity.reliedOn.length > 0 ? convexity.reliedOn : undefined,
    });
  }

  /** `0 <= x'x` curves the wrong way, but asks for nothing. */
  private holdsAlways(form: Affine): boolean {
    if (form.constant > 0 || form.columns[form.columns.length - 1] >= 0 || form.weights.some((weight) => weight > 0))
      return false;
    const { atoms, quadratics } = this.convexity.part(form);
    const isTotal =
      quadratics.every(({ term }) => hasLinearArguments(term)) &&
      atoms.every(
        ({ term: { atom, args } }) =>
          atom.curvature === "convex" && !atom.needsNonnegative && !atom.assumesNonnegative && args.every(isLinear),
      );
    return isTotal && this.convexity.bounds.proveNonnegative(scale(form, -1))?.length === 0;
  }

  private lowerMembership(membership: Membership, id: number): void {
    const handle = lowerCone(membership, this.builder);
    if (handle !== undefined) this.memberships.set(id, handle);
  }
}

/** Throws a `ModelError` with every constraint that is not convex. */
export function lower(model: Model, options: LoweringOptions, reduction: "auto" | "textbook" = "auto"): Lowered {
  if (reduction === "textbook") checkTextbookForm(model);
  const run = (part: Model, whole: Model | undefined): Lowered =>
    new Lowering(part, { ...options, whole }, reduction === "textbook").run();
  return withRemainders(model.remainders, false, () => lowerThroughSharedSums(model, options.whole, run));
}
