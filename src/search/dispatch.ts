import { fail } from "../diagnostics/diagnostic.js";
import { excerpt } from "../diagnostics/span.js";
import type { AtomTerm, Model } from "../ir/model.js";
import type { Clock } from "../pipeline/clock.js";
import type { Solver } from "../pipeline/solver.js";
import type { SearchTrace } from "../report/explain/search.js";
import type { ReductionOptions, Result, SolveOptions } from "../types.js";
import { countsOf } from "./choices/counts.js";
import { expandChoices, needsSearch } from "./choices/expand.js";
import { withLinks } from "./choices/relax.js";

/** The convex relaxation of a model. A convex model is its own. */
export function relaxationOf(model: Model): Model {
  return needsSearch(model) ? withLinks(expandChoices(model)).model : model;
}

/** The model for the SCS matrices, which hold nothing discrete. */
export function convexOnly(model: Model, { relax }: ReductionOptions): Model {
  if (relax || !needsSearch(model)) return relaxationOf(model);
  const { span } = model.discrete?.[0] ?? model.terms[countsOf(model)[0]];
  const hint = "add --relax (the option relax) for the convex relaxation, or use --to mps, lp or cbf";
  return fail("cannot-write", span, "the SCS matrices cannot hold whole numbers or choices", hint);
}

export function traceSearch(model: Model, { relax = false }: ReductionOptions): SearchTrace | undefined {
  if (!needsSearch(model)) return undefined;
  const expansion = expandChoices(model);
  const counts = countsOf(model).map((place) => model.terms[place] as AtomTerm);
  return {
    discrete: model.discrete ?? [],
    counts: counts.map(({ span, args }) => ({ text: excerpt(span), entries: args.length })),
    added: expansion.integers.filter((j) => j >= model.size).length,
    implications: expansion.implications.length,
    unlinked: withLinks(expansion).unlinked.map(({ owner }) => owner),
    isRelaxed: relax,
  };
}

/** Solves a model by whichever means it needs. The search is loaded by the first model that does need it. */
export async function solveAny(model: Model, options: SolveOptions, clock: Clock, solver: Solver): Promise<Result> {
  if (!needsSearch(model)) return solver.solve(model, options, clock);
  if (!options.relax) return (await import("./solve.js")).solveMixed(model, options, clock, solver);
  const result = await solver.solve({ ...relaxationOf(model), variables: model.variables }, options, clock);
  return result.status === "optimal" ? { ...result, bound: result.objective } : result;
}
