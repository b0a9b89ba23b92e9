import type { LoweringOptions } from "../canon/convexity.js";
import { ModelError, placeOf } from "../diagnostics/diagnostic.js";
import { ZERO } from "../ir/affine.js";
import type { Discrete } from "../ir/discrete.js";
import { labelOfEntry, nameOfEntry } from "../ir/layout.js";
import type { Constraint, Model } from "../ir/model.js";
import type { Clock } from "../pipeline/clock.js";
import { groupBy } from "../report/group.js";
import type { ConflictMember, Result } from "../types.js";
import { optimize } from "./optimize.js";
import { Incumbent } from "./incumbent.js";
import { toMixed } from "./mixed.js";

/** One entry of a constraint or a choice, a cone, or that a variable is whole. */
interface Member {
  readonly part: Constraint | Discrete;
  readonly shown: ConflictMember;
}

/** No one search may take more than this share of the time. */
const PROBE_SHARE = 0.2;

function membersOf(item: Constraint | Discrete): Member[] {
  const place = placeOf(item.span);
  if (item.kind !== "comparison" && item.kind !== "choice")
    return [{ part: item, shown: { name: item.name, ...place } }];
  const describe = (entry: number): ConflictMember => {
    const label = labelOfEntry(item.layout, entry);
    return { name: nameOfEntry(item, entry), ...(label !== undefined && { label }), ...place };
  };
  if (item.kind === "choice")
    return item.entries.map((entry, k) => ({ part: { ...item, entries: [entry] }, shown: describe(k) }));
  return [...groupBy(item.rows, ({ entry }) => entry)].map(([entry, rows]) => ({
    part: { ...item, rows },
    shown: describe(entry),
  }));
}

/** Whether a model is proved to have no point. Undefined if the search leaves that open. */
export type Prover = (model: Model, clock: Clock) => Promise<boolean | undefined>;

export function mixedProver(lowering: LoweringOptions, tolerance: number): Prover {
  return async (model, clock) => {
    const { problem } = toMixed(model, lowering);
    const [incumbent, effort] = [new Incumbent(), { clock, tolerance, iterations: 0, nodes: 0 }];
    const { bound } = await optimize({ ...problem, cost: ZERO }, { incumbent, effort, sign: 1, mayUseHighs: true });
    return incumbent.x ? false : bound === Infinity || undefined;
  };
}

/** A deletion filter with a search in the place of a certificate. Whole constraints are tried first, then their entries. */
export async function findConflictBy(
  proves: Prover,
  model: Model,
  reporter: Clock,
  seconds: number,
): Promise<NonNullable<Result["conflictDetails"]>> {
  const clock = reporter.within(seconds);
  const hidden = model.constraints.filter(({ role }) => role);
  let [solves, isMinimal] = [0, true];

  const isInfeasible = async (members: readonly Member[]): Promise<boolean | undefined> => {
    reporter.report({ stage: "conflict", solver: "search", iteration: (solves += 1), residual: 0 });
    await clock.pause();
    const parts = members.map(({ part }) => part);
    const isConvex = (part: Member["part"]): part is Constraint =>
      part.kind === "comparison" || part.kind === "membership";
    const constraints = [...hidden, ...parts.filter(isConvex)];
    const discrete = parts.filter((part): part is Discrete => !isConvex(part));
    try {
      return await proves({ ...model, constraints, discrete }, clock.within(PROBE_SHARE * seconds));
    } catch (fault) {
      // The rest is not convex without some bound, which is then needed.
      if (fault instanceof ModelError) return false;
      throw fault;
    }
  };

  /** Groups are dropped in runs that double while that works, and halve when it does not. */
  const filter = async (all: readonly Member[][]): Promise<Member[]> => {
    const needed: Member[][] = [];
    let rest = all;
    isMinimal = true;
    for (let run = 1; rest.length > 0 && !clock.isOver();) {
      const answer = await isInfeasible([...needed, ...rest.slice(run)].flat());
      if (answer) [rest, run] = [rest.slice(run), 2 * run];
      else if (Math.min(run, rest.length) > 1) run = Math.min(run, rest.length) >> 1;
      else {
        needed.push(rest[0]);
        [rest, run, isMinimal] = [rest.slice(1), 1, isMinimal && answer === false];
      }
    }
    isMinimal &&= rest.length === 0;
    return [...needed, ...rest].flat();
  };

  // What is tried first is the first to go, so the conflict blames whole numbers only if it must.
  const items = [...(model.discrete ?? []), ...model.constraints.filter(({ role }) => !role)];
  const members = await filter((await filter(items.map(membersOf))).map((member) => [member]));
  const shown = members.map((member) => member.shown).sort((a, b) => a.line - b.line || a.column - b.column);
  return { isMinimal, members: shown };
}
