import { ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { NOWHERE, type Span } from "../diagnostics/span.js";
import { add, isLinear, scale, shift } from "../ir/affine.js";
import type { Affine, Comparison, Constraint, Model, Objective, PlainRow, Row } from "../ir/model.js";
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
export const NO_ROW = -1;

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

/** There may be millions of these, so each keeps only the handle of its reduction. */
export class LinearSide implements Side {
  constructor(
    readonly constraint: number,
    readonly row: Row,
    readonly direction: 1 | -1,
    private readonly handle: RowHandle,
  ) {}

  get reduction(): Reduction {
    return linearReduction(this.handle);
  }
}

/** A model as a cone program in the user's own units. The model's variables are its first columns. */
export interface Lowered {
  readonly program: ConeProgram;
  readonly sides: readonly Side[];
  /** For each constraint that is a membership and became one cone, the handle of its first row. Otherwise `NO_ROW`. */
  readonly memberships: Int32Array;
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
  /** Whether the constraints were asked for the sign of anything. */
  readonly usesSigns: boolean;
}

class Lowering {
  private readonly builder: ProgramBuilder;
  private readonly convexity: Convexity;
  private readonly reducer: InequalityReducer;
  private readonly objective: ObjectiveBuilder;
  private readonly sides: Side[] = [];
  private readonly memberships: Int32Array;
  private readonly errors: Diagnostic[] = [];

  constructor(
    private readonly model: Model,
    private readonly options: LoweringOptions,
    private readonly isTextbook: boolean,
  ) {
    this.memberships = new Int32Array(model.constraints.length).fill(NO_ROW);
    this.builder = new ProgramBuilder(model.size, NOWHERE);
    this.convexity = new Convexity(model, this.builder, options);
    this.reducer = new InequalityReducer(model, this.builder, this.convexity);
    this.objective = new ObjectiveBuilder(this.builder);
  }

  run(): Lowered {
    const { model, builder, convexity } = this;
    const objectiveParts = model.objective ? this.lowerObjective(model.objective) : [];
    const objectiveReliesOn = convexity.reliedOn;
    for (let id = 0; id < model.constraints.length; id++) this.lowerConstraint(model.constraints[id], id);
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
      usesSigns: convexity.bounds.isConsulted,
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

  /** A faulty statement is noted, and the others are still lowered. */
  private note(fault: unknown): void {
    if (!(fault instanceof ModelError)) throw fault;
    const isNew = ({ line, column }: Diagnostic): boolean =>
      !this.errors.some((seen) => seen.line === line && seen.column === column);
    this.errors.push(...fault.diagnostics.filter(isNew));
    if (this.errors.length >= LIMITS.diagnostics || this.errors.some(({ code }) => code === "too-large"))
      throw new ModelError(this.errors);
  }

  private lowerObjective({ sense, value, span }: Objective): readonly ConvexPart[] {
    this.builder.owner = { id: OBJECTIVE_OWNER, span };
    const reason: Reason = { kind: "objective", sense };
    const form = scale(value, sense === "maximize" ? -1 : 1);
    try {
      const above = this.options.hasLinearObjective ? this.convexity.above(form, reason) : form;
      return this.objective.add(above, this.convexity, reason);
    } catch (fault) {
      this.note(fault);
      return [];
    }
  }

  private lowerConstraint(constraint: Constraint, id: number): void {
    this.builder.owner = { id, span: constraint.span };
    try {
      if (constraint.kind === "membership") this.memberships[id] = lowerCone(constraint, this.builder) ?? NO_ROW;
      else {
        const { rows } = constraint;
        for (let k = 0; k < rows.length; k++) {
          const row = rows[k];
          if (row instanceof StoredRow) this.lowerLinear(row, row, id);
          else this.lowerPlain(row, constraint, id);
        }
      }
    } catch (fault) {
      this.note(fault);
    }
  }

  private lowerLinear(row: Row, body: Affine | StoredRow, id: number): void {
    const { lower, upper } = row;
    if (lower > -Infinity && lower !== upper)
      this.sides.push(new LinearSide(id, row, 1, this.builder.bounded(body, lower, 1, false)));
    if (upper < Infinity)
      this.sides.push(new LinearSide(id, row, -1, this.builder.bounded(body, upper, -1, lower === upper)));
  }

  private lowerPlain(row: PlainRow, { name, span }: Comparison, id: number): void {
    const { body, lower, upper } = row;
    if (isLinear(body)) return this.lowerLinear(row, body, id);
    if (lower === upper) return this.lowerLinear(row, this.asLinear(body, span), id);
    const reason: Reason = { kind: "constraint", name, span };
    if (lower > -Infinity) this.lowerNonlinear(shift(scale(body, -1), lower), id, row, 1, reason);
    if (upper < Infinity) this.lowerNonlinear(shift(body, -upper), id, row, -1, reason);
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
}

/** Throws a `ModelError` with every constraint that is not convex. */
export function lower(model: Model, options: LoweringOptions, reduction: "auto" | "textbook" = "auto"): Lowered {
  if (reduction === "textbook") checkTextbookForm(model);
  const run = (part: Model, whole: Model | undefined): Lowered =>
    new Lowering(part, { ...options, whole }, reduction === "textbook").run();
  return withRemainders(model.remainders, false, () => lowerThroughSharedSums(model, options.whole, run));
}
