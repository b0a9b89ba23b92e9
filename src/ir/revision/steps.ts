import type { Statement } from "../../parser/syntax.js";
import type { Remainders } from "../rounding.js";
import type { TermList } from "../values/terms.js";
import type { Reach } from "./dependence.js";

/** The name that a step defines, or the statement that it builds. */
export type Subject = string | Statement | undefined;

/** What a piece of the work of building a model left behind, beside its result. */
interface Step {
  readonly subject: Subject;
  readonly work: () => void;
  readonly firstTerm: number;
  readonly endTerm: number;
  readonly coefficients: number;
  readonly remainders: readonly number[];
  /** Whether it made or used a shared sum, which other steps may use too. */
  readonly shares: boolean;
}

/** The steps in which a model was built, so that some can be taken again while the others stand. */
export class Steps {
  private readonly steps: Step[] = [];

  constructor(private readonly terms: TermList) {}

  take(subject: Subject, work: () => void, remainders: Remainders): void {
    this.steps.push(this.measure(subject, work, remainders));
  }

  /**
   * False if a step no longer fits among the others, which leaves all of them useless. A statement that `amend` brings up
   * to date, without a new term, is not built again.
   */
  retake({ names, statements }: Reach, remainders: Remainders, amend: (statement: Statement) => boolean): boolean {
    const { steps, terms } = this;
    terms.shared.forgetCopies();
    return steps.every((step, k) => {
      const { subject } = step;
      const isStale =
        typeof subject === "string" ? names.has(subject) : subject && statements.has(subject) && !amend(subject);
      if (!isStale) {
        remainders.relearn(step.remainders);
        return true;
      }
      if (step.shares) return false;
      terms.coefficients -= step.coefficients;
      terms.next = step.firstTerm;
      steps[k] = this.measure(subject, step.work, remainders);
      return steps[k].endTerm === step.endTerm && !steps[k].shares;
    });
  }

  private measure(subject: Subject, work: () => void, known: Remainders): Step {
    const { terms } = this;
    const [firstTerm, spent, shared] = [terms.next, terms.coefficients, terms.shared.uses];
    const remainders = known.learntIn(work);
    const [coefficients, shares] = [terms.coefficients - spent, terms.shared.uses > shared];
    return { subject, work, firstTerm, endTerm: terms.next, coefficients, remainders, shares };
  }
}
