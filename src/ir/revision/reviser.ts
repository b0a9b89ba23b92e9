import { ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { Elaborator, type Elaboration } from "../build/elaborate.js";
import type { DataSources } from "../data/binding.js";
import type { ResolvedProgram } from "../names/resolve.js";
import { findChanges } from "./changes.js";
import { Dependence } from "./dependence.js";

/** The warnings that follow from names, shapes and labels. Any other might not be given for the new numbers. */
const OF_OUTLINE: ReadonlySet<Diagnostic["code"]> = new Set([
  "overridden-data",
  "unknown-shape",
  "shape-mismatch",
  "label-mismatch",
  "data-reading",
]);

interface Kept {
  readonly program: ResolvedProgram;
  readonly elaborator: Elaborator;
  readonly dependence: Dependence;
}

/**
 * Builds one program for one set of data after another. Where only numbers have changed, only the statements that use
 * them are built again. Whenever the result could differ from that of a whole build, a whole build is made.
 */
export class Reviser {
  private kept?: Kept;

  elaborate(program: ResolvedProgram, sources: DataSources): Elaboration {
    const revised = this.revise(program, sources);
    if (revised) return revised;
    const elaborator = new Elaborator(program, sources, true);
    const built = elaborator.run();
    if (built.isComplete && !elaborator.looksAhead)
      this.kept = { program, elaborator, dependence: new Dependence(program.statements, elaborator.given) };
    return built;
  }

  private revise(program: ResolvedProgram, sources: DataSources): Elaboration | undefined {
    const { kept } = this;
    this.kept = undefined;
    const revised = kept?.program === program ? attemptRevision(kept, sources) : undefined;
    if (!revised?.isComplete) return undefined;
    this.kept = kept;
    return revised;
  }
}

function attemptRevision({ program, elaborator, dependence }: Kept, sources: DataSources): Elaboration | undefined {
  try {
    const changed = findChanges(elaborator.given, sources);
    const reach = changed && dependence.reach(changed);
    if (!reach || (reach.steers && elaborator.infersShapes)) return undefined;
    const stands = (report: Diagnostic): boolean =>
      program.diagnostics.includes(report) || (!reach.steers && OF_OUTLINE.has(report.code));
    return elaborator.reports.every(stands) ? elaborator.revise(sources, reach) : undefined;
  } catch (fault) {
    // A whole build reports it together with any other faults.
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}
