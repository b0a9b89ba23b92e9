import type { LoweringOptions } from "../canon/convexity.js";
import { withPremises } from "../canon/known-inequalities.js";
import { lower, OBJECTIVE_OWNER, type Lowered } from "../canon/lower.js";
import { isShared } from "../ir/shared.js";
import { elasticProgram, feasibilityProgram } from "./side-programs.js";
import { ModelError, placeOf } from "../diagnostics/diagnostic.js";
import { isLinear } from "../ir/affine.js";
import { Evaluation } from "../ir/evaluate.js";
import { labelOfEntry, nameOfCone, nameOfEntry } from "../ir/layout.js";
import type { Constraint, Model, Row } from "../ir/model.js";
import type { ConflictMember, Result } from "../types.js";
import type { Clock } from "./clock.js";
import { solveModel } from "./solve-model.js";
import { firstStages } from "./stages.js";
import { sidePlan, solveProgram, type Plan } from "./strategy.js";

/** One entry of a constraint, a cone, or the domain of the objective's functions. */
interface Member {
  readonly constraint: number;
  readonly entry: number;
  readonly rows: Row[];
}

/** Up to this many members, each is also told how far it would have to move. */
const SMALL_CONFLICT = 8;

function listMembers({ constraints, objective }: Model): Member[] {
  const members: Member[] = [];
  constraints.forEach((item, constraint) => {
    if (item.role === "shared") return;
    if (item.kind === "membership") return void members.push({ constraint, entry: 0, rows: [] });
    item.rows.forEach((row, k) => {
      if (row.entry === item.rows[k - 1]?.entry) members[members.length - 1].rows.push(row);
      else members.push({ constraint, entry: row.entry, rows: [row] });
    });
  });
  return objective && !isLinear(objective.value)
    ? [...members, { constraint: OBJECTIVE_OWNER, entry: 0, rows: [] }]
    : members;
}

/** In a model made of some members, each is a constraint of its own. */
function ownerInSubModel({ constraint }: Member, place: number): number {
  return constraint === OBJECTIVE_OWNER ? constraint : place;
}

/** A deletion filter. Each certificate of infeasibility shrinks the set to the members that it uses. */
class ConflictSearch {
  private readonly all: readonly Member[];
  private readonly memberOfRow: Map<Row, Member> = new Map();
  private readonly lowering: LoweringOptions;
  private solves: number = 0;

  constructor(
    private readonly model: Model,
    lowering: LoweringOptions,
    private readonly tolerance: number,
    private readonly clock: Clock,
    private readonly reporter: Clock,
  ) {
    this.all = listMembers(model);
    for (const member of this.all) for (const row of member.rows) this.memberOfRow.set(row, member);
    this.lowering = { factorizer: lowering.factorizer, whole: model };
  }

  async run(lowered: Lowered, certificate: Float64Array): Promise<NonNullable<Result["conflictDetails"]>> {
    let members = this.usedBy(this.all, lowered, certificate, (member) => member.constraint);
    if (members.length > SMALL_CONFLICT) members = await this.sparsify(members);
    const needed = new Set<Member>();
    // A member that a probe could not decide is tried again once the set has shrunk.
    const undecided = new Set<Member>();
    // Members are dropped in runs that double while that works, and halve when it does not.
    for (let run = 1; !this.clock.isOver();) {
      const dropped = new Set(members.filter((member) => !needed.has(member) && !undecided.has(member)).slice(0, run));
      if (dropped.size === 0) break;
      const smaller = await this.probe(members.filter((member) => !dropped.has(member)));
      if (Array.isArray(smaller)) {
        [members, run] = [smaller, 2 * dropped.size];
        undecided.clear();
      } else if (dropped.size > 1) run = dropped.size >> 1;
      else {
        for (const member of dropped) (smaller === "feasible" ? needed : undecided).add(member);
        run = 1;
      }
    }
    const isMinimal = members.every((member) => needed.has(member));
    const whole = new Set([...members, ...this.signBounds(members, lowered)]);
    const conflict = this.all.filter((member) => whole.has(member));
    const details: ConflictMember[] = [];
    for (const member of conflict) {
      const move = conflict.length <= SMALL_CONFLICT ? await this.moveOf(member, conflict) : undefined;
      details.push({ ...this.describe(member), ...(move && { move }) });
    }
    return { isMinimal, members: details };
  }

  /** The interior-point method's certificate uses every row that it can. One more solve finds one that uses few. */
  private async sparsify(members: Member[]): Promise<Member[]> {
    const lowered = lower(this.subModel(members), this.lowering);
    const { all } = firstStages(feasibilityProgram(lowered.program), "auto");
    const elastic = elasticProgram(all.program);
    const outcome = await solveProgram(elastic.program, this.plan(true));
    if (!("best" in outcome) || !outcome.best) return members;
    const y = elastic.certificate(outcome.best.verdict.point);
    const certificate = all.back({ x: new Float64Array(all.program.c.length), y, s: y }, 0).y;
    const fewer = await this.probe(this.usedBy(members, lowered, certificate, ownerInSubModel));
    return Array.isArray(fewer) ? fewer : members;
  }

  /** The bounds without which the members would not be convex; the conflict has no meaning without them. */
  private signBounds(members: readonly Member[], { sides, objectiveReliesOn }: Lowered): Member[] {
    const chosen = new Set(members);
    const rows = sides.flatMap(({ row, reliesOn }) =>
      reliesOn && chosen.has(this.memberOfRow.get(row) as Member) ? reliesOn : [],
    );
    const hasObjective = members.some(({ constraint }) => constraint === OBJECTIVE_OWNER);
    return [...withPremises(rows.concat(hasObjective ? objectiveReliesOn : []))].flatMap(
      (row) => this.memberOfRow.get(row) ?? [],
    );
  }

  /** The members on whose rows the certificate is not zero. A function's own rows count for every nonlinear member. */
  private usedBy(
    members: readonly Member[],
    lowered: Lowered,
    y: Float64Array,
    ownerOf: (member: Member, place: number) => number,
  ): Member[] {
    const usedRows = new Set<Row>();
    const usedOwners = new Set<number>();
    let usesStandIns = false;
    const direct = new Uint8Array(y.length);
    for (const {
      row,
      reduction: { handle, legs, body },
    } of lowered.sides) {
      const [first, count] = [lowered.rowOf(handle), Math.max(1, legs.length + body.length)];
      direct.fill(1, first, first + count);
      if (y.subarray(first, first + count).some((value) => value !== 0)) usedRows.add(row);
    }
    y.forEach((value, i) => {
      if (value === 0 || direct[i]) return;
      usedOwners.add(lowered.owners[i]);
      usesStandIns = true;
    });
    return members.filter((member, place) =>
      member.rows.length === 0
        ? usedOwners.has(ownerOf(member, place))
        : member.rows.some((row) => usedRows.has(row) || (usesStandIns && !isLinear(row.body))),
    );
  }

  private subModel(members: readonly Member[]): Model {
    const constraints = members.flatMap(({ constraint, rows }): Constraint[] => {
      const original = this.model.constraints[constraint];
      return !original ? [] : [original.kind === "membership" ? original : { ...original, rows }];
    });
    return {
      ...this.model,
      // Definitions cannot conflict, and every member may need them.
      constraints: constraints.concat(this.model.constraints.filter(isShared)),
      objective: constraints.length < members.length ? this.model.objective : undefined,
    };
  }

  private plan(isProbe: boolean): Plan {
    this.reporter.report({ stage: "conflict", solver: "ipm", iteration: (this.solves += 1), residual: 0 });
    return sidePlan(this.tolerance, this.clock, isProbe);
  }

  /** The members that a certificate uses, if they are infeasible. */
  private async probe(members: readonly Member[]): Promise<Member[] | "feasible" | "unknown"> {
    await this.clock.pause();
    const lowered = lower(this.subModel(members), this.lowering);
    const outcome = await solveProgram(feasibilityProgram(lowered.program), this.plan(true));
    if (outcome.status !== "infeasible") return outcome.status === "optimal" ? "feasible" : "unknown";
    return this.usedBy(members, lowered, outcome.certificate, ownerInSubModel);
  }

  /** The best value of a row's body under all the other constraints or, if those conflict too, under the rest of this conflict. */
  private async moveOf(member: Member, conflict: readonly Member[]): Promise<ConflictMember["move"]> {
    if (member.rows.length !== 1) return undefined;
    const [{ body, lower: low, upper }] = member.rows;
    for (const pool of [this.all, conflict]) {
      const others = this.subModel(pool.filter((other) => other !== member && other.constraint !== OBJECTIVE_OWNER));
      for (const [bound, sense, limit] of [
        ["upper", "minimize", upper],
        ["lower", "maximize", low],
      ] as const) {
        if (!Number.isFinite(limit) || this.clock.isOver()) continue;
        const attainable = await this.optimum({
          ...others,
          objective: { sense, value: body, span: this.model.constraints[member.constraint].span },
        });
        if (attainable !== undefined && (bound === "upper" ? attainable > limit : attainable < limit)) {
          return { bound, limit: limit + 0, attainable: attainable + 0, isEnough: pool === this.all };
        }
      }
    }
    return undefined;
  }

  private async optimum(model: Model): Promise<number | undefined> {
    try {
      const { outcome } = await solveModel(model, this.lowering, this.plan(false));
      return outcome.status === "optimal" && model.objective
        ? new Evaluation(model, outcome.best.verdict.point.x).value(model.objective.value)
        : undefined;
    } catch (fault) {
      // The body of a cone such as xy ≥ z² is not convex as an objective.
      if (fault instanceof ModelError) return undefined;
      throw fault;
    }
  }

  private describe({ constraint, entry }: Member): ConflictMember {
    const original = this.model.constraints[constraint];
    if (!original)
      return { name: "objective", ...placeOf((this.model.objective as NonNullable<Model["objective"]>).span) };
    if (original.kind === "membership") return { name: nameOfCone(original), ...placeOf(original.span) };
    const label = labelOfEntry(original.layout, entry);
    return { name: nameOfEntry(original, entry), ...(label !== undefined && { label }), ...placeOf(original.span) };
  }
}

export interface ConflictRequest {
  readonly lowering: LoweringOptions;
  readonly tolerance: number;
  readonly clock: Clock;
  readonly seconds: number;
}

/** Constraints that cannot hold together, starting from those that the certificate uses. */
export function findConflict(
  model: Model,
  lowered: Lowered,
  certificate: Float64Array,
  { lowering, tolerance, clock, seconds }: ConflictRequest,
): Promise<NonNullable<Result["conflictDetails"]>> {
  return new ConflictSearch(model, lowering, tolerance, clock.within(seconds), clock).run(lowered, certificate);
}
