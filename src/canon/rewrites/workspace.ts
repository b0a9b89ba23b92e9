import { ModelError } from "../../diagnostics/diagnostic.js";
import { excerpt, NOWHERE, type Span } from "../../diagnostics/span.js";
import { isConstant, isLinear, linearPart, scale, shift } from "../../ir/affine.js";
import { ANY_SIGN, NONNEGATIVE } from "../../ir/atom.js";
import { EXP } from "../../ir/functions/exp.js";
import { LOG } from "../../ir/functions/log.js";
import type { Affine, Model, Row, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { ProgramBuilder } from "../builder.js";
import { Convexity, type LoweringOptions } from "../convexity.js";
import { InequalityReducer } from "../inequality.js";
import type { Reason } from "../messages.js";
import { proveByBudget } from "./budget.js";
import type { Claim } from "./rewrite.js";
import { proportion, Terms } from "./terms.js";

/** 1 for never negative, −1 for never positive, and 0 if neither is known. */
export type KnownSign = 1 | -1 | 0;

/** What the rewriting of one part of a model has used. */
export interface Ledger {
  /** Forms that the text needs to be at least 0, for a function that a rewrite has taken apart. */
  readonly domain: Affine[];
  readonly reliesOn: Set<Row>;
  readonly remarks: Set<string>;
}

const REASON: Reason = { kind: "constraint", name: "#", span: NOWHERE };
const MOST_REMARKS = 4;

/** A model under rewriting. A rewrite only proposes: what is convex is still decided by `Convexity`, on a program that is thrown away. */
export class Workspace {
  readonly terms: Terms;
  ledger: Ledger = { domain: [], reliesOn: new Set(), remarks: new Set() };
  /** A ratio that was passed over only because the bounds keep it on the wrong side of 0. */
  withoutGain?: Span;
  private readonly convexity: Convexity;
  private readonly reducer: InequalityReducer;
  private readonly termSigns: Map<Term, KnownSign> = new Map();

  constructor(
    readonly model: Model,
    options: LoweringOptions,
  ) {
    this.terms = new Terms(model.terms);
    const growing = { ...model, terms: this.terms.list };
    const builder = new ProgramBuilder(model.size, NOWHERE);
    this.convexity = new Convexity(growing, builder, options);
    this.reducer = new InequalityReducer(growing, builder, this.convexity);
  }

  /** Begins the objective or a row. */
  openLedger(): Ledger {
    this.termSigns.clear();
    return (this.ledger = { domain: [], reliesOn: new Set(), remarks: new Set() });
  }

  /** The result of the first attempt that has one. The others leave no remark in the ledger. */
  firstOf<Result>(attempts: readonly (() => Result | undefined)[]): Result | undefined {
    const { remarks, domain } = this.ledger;
    const [said, kept] = [remarks.size, domain.length];
    for (const attempt of attempts) {
      const result = attempt();
      if (result !== undefined) return result;
      for (const remark of [...remarks].slice(said)) remarks.delete(remark);
      domain.length = kept;
    }
    return undefined;
  }

  remark(span: Span, says: string): void {
    const { remarks } = this.ledger;
    if (remarks.size < MOST_REMARKS) remarks.add(`${excerpt(span)} ${says}.`);
  }

  /** Keeps `form ≥ 0`, which the text implies, as a row of its own unless the bounds show it. */
  keepDomain(form: Affine): void {
    const { domain } = this.ledger;
    const isKept = domain.slice(-8).some((other) => (proportion(other, form) ?? 0) > 0);
    if (!isKept && this.signOf(form) !== 1) domain.push(form);
  }

  isConvex(form: Affine): boolean {
    return isLinear(form) || this.passes(() => this.convexity.above(form, REASON));
  }

  isConvexSet({ form, isEquality }: Claim): boolean {
    return isLinear(form) || (!isEquality && this.passes(() => this.reducer.reduce(form, REASON)));
  }

  /** Whether all its terms are quadratic, and it is never negative: then its root is a norm. */
  isSquaredNorm(form: Affine): boolean {
    const summands = this.terms.summands(form);
    const isSquare = (term: Term): boolean => term.kind === "product" && term.left === term.right;
    if (summands.length === 0 || summands.some(({ term }) => term.kind === "atom")) return false;
    const isPlain = summands.length === form.columns.length && form.constant >= 0;
    return (
      (isPlain &&
        summands.every(
          ({ term, weight }) => weight > 0 && (isSquare(term) || (term.kind === "form" && this.signOfTerm(term) === 1)),
        )) ||
      this.convexity.quadratics.isNeverNegative(form)
    );
  }

  /** The sign of a form wherever the bounds hold and its functions are defined. */
  signOf(form: Affine): KnownSign {
    if (isConstant(form)) return form.constant < 0 ? -1 : 1;
    const lone = this.terms.lone(form);
    // 1 − exp(u) has the sign of −u.
    if (lone?.term.kind === "atom" && lone.term.atom === EXP && lone.weight * form.constant < 0)
      return this.signOf(
        scale(shift(lone.term.args[0], -Math.log(-form.constant / lone.weight)), Math.sign(lone.weight)),
      );
    const summands = this.terms.summands(form);
    const signs = summands.map(({ term, weight }) => Math.sign(weight) * this.signOfTerm(term));
    for (const sign of [1, -1] as const) {
      if (signs.some((own) => own !== sign)) continue;
      const [{ bounds }, linear] = [this.convexity, scale(linearPart(form), sign)];
      const proof = bounds.proveNonnegative(linear) ?? proveByBudget(linear, bounds);
      for (const row of proof ?? []) this.ledger.reliesOn.add(row);
      if (proof) return sign;
    }
    return this.isSquaredNorm(form) ? 1 : 0;
  }

  private signOfTerm(term: Term): KnownSign {
    const sign = this.termSigns.get(term) ?? this.findSign(term);
    this.termSigns.set(term, sign);
    return sign;
  }

  private findSign(term: Term): KnownSign {
    if (term.kind === "form") return this.convexity.quadratics.isSemidefinite(term) ? 1 : 0;
    if (term.kind === "product") {
      if (term.left === term.right) return 1;
      const signs = term.left.map((entry, k) => this.signOf(entry) * this.signOf(term.right[k]));
      return signs.every((sign) => sign === signs[0]) ? ((signs[0] || 0) as KnownSign) : 0;
    }
    const { atom, args } = term;
    if (atom === RATIO) return (this.signOf(args[0]) * this.signOf(args[1]) || 0) as KnownSign;
    // An odd power has the sign of its base, and a quotient that of its divisor.
    if (atom === QUOTIENT || (atom.exponent !== undefined && atom.assumesNonnegative?.(0))) return this.signOf(args[0]);
    if (atom === LOG) return this.signOf(shift(args[0], -1));
    let sign = atom.sign(args.map(() => ANY_SIGN));
    if (!sign.nonnegative && !sign.nonpositive) {
      const known = args.map((arg) => this.signOf(arg));
      sign = atom.sign(known.map((own) => (own === 1 ? NONNEGATIVE : { nonnegative: false, nonpositive: own === -1 })));
    }
    return sign.nonnegative ? 1 : sign.nonpositive ? -1 : 0;
  }

  private passes(lower: () => unknown): boolean {
    this.convexity.reliedOn = [];
    try {
      lower();
      return true;
    } catch (fault) {
      if (fault instanceof ModelError) return false;
      throw fault;
    }
  }
}
