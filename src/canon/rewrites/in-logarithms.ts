import type { Span } from "../../diagnostics/span.js";
import { add, column, combine, constant, scale, subtract } from "../../ir/affine.js";
import { ABS } from "../../ir/functions/abs.js";
import { EXP } from "../../ir/functions/exp.js";
import { GEO_MEAN } from "../../ir/functions/geo_mean.js";
import { LOG_SUM_EXP } from "../../ir/functions/log_sum_exp.js";
import { MAX } from "../../ir/functions/max.js";
import { MIN } from "../../ir/functions/min.js";
import { POS } from "../../ir/functions/pos.js";
import type { Affine, AtomTerm, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { forEachEntry } from "../../linalg/algebra.js";
import type { Positivity } from "./positivity.js";
import { Terms } from "./terms.js";

/** The logarithm of a value; undefined where the value is 0. */
export type Logarithm = Affine | undefined;

/** 1 where a smaller value is better, and −1 where a larger one is. */
type Wish = 1 | -1;

export class NotGeometric extends Error {}

function refuse(): never {
  throw new NotGeometric();
}

function product(a: Logarithm, b: Logarithm): Logarithm {
  return a && b && add(a, b);
}

/**
 * Writes the logarithm of an expression over u = log x, with u in the columns of x. Products become sums, and sums
 * log_sum_exp. A variable that may be 0 is taken as 0. That is best for it as long as nothing gains from its growth.
 */
export class InLogarithms {
  readonly terms: Terms;
  /** The variables that were taken as 0. */
  readonly zeros: Set<number> = new Set();
  private readonly done: Map<number, Logarithm> = new Map();

  constructor(
    private readonly written: readonly Term[],
    private readonly positivity: Positivity,
  ) {
    this.terms = new Terms([]);
  }

  of({ columns, weights, constant: offset }: Affine, wish: Wish, span: Span): Logarithm {
    if (offset < 0 || weights.some((weight) => weight < 0)) refuse();
    const logs = columns.map((own, k) => product(this.column(own, wish), constant(Math.log(weights[k]))));
    return this.sum(offset > 0 ? [...logs, constant(Math.log(offset))] : logs, span);
  }

  private sum(logs: readonly Logarithm[], span: Span, atom: AtomTerm["atom"] = LOG_SUM_EXP): Logarithm {
    const entries = logs.filter((entry) => entry !== undefined);
    return entries.length > 1 ? this.terms.atom(atom, entries, span) : entries[0];
  }

  private column(own: number, wish: Wish): Logarithm {
    if (own >= 0) {
      if (this.positivity.positive.has(own)) return column(own);
      if (wish < 0 || !this.positivity.hasSign(own)) refuse();
      return void this.zeros.add(own);
    }
    if (!this.done.has(own * wish)) this.done.set(own * wish, this.term(this.written[~own], wish));
    return this.done.get(own * wish);
  }

  private term(term: Term, wish: Wish): Logarithm {
    const of = (form: Affine): Logarithm => this.of(form, wish, term.span);
    if (term.kind === "atom") return this.atom(term, wish);
    if (term.kind === "product")
      return this.sum(
        term.left.map((entry, k) => product(of(entry), of(term.right[k]))),
        term.span,
      );
    const [logs, entries] = [term.vector.map(of), [] as Logarithm[]];
    forEachEntry(term.matrix, (i, j, value) => {
      if (value !== 0)
        entries.push(product(product(logs[i], logs[j]), constant(value > 0 ? Math.log(value) : refuse())));
    });
    return this.sum(entries, term.span);
  }

  private atom({ atom, args, span }: AtomTerm, wish: Wish): Logarithm {
    const of = (form: Affine): Logarithm => this.of(form, wish, span);
    const divisor = (): Affine => this.of(args[0], -wish as Wish, span) ?? refuse();
    const squares = (forms: readonly Affine[]): Logarithm =>
      this.sum(
        forms.map(of).map((log) => product(log, log)),
        span,
      );
    const times = (log: Logarithm, factor: number): Logarithm => log && scale(log, factor);
    if (atom === RATIO || atom === QUOTIENT) {
      const [below, above] = [divisor(), atom === RATIO ? of(args[1]) : squares(args.slice(1))];
      return above && subtract(above, below);
    }
    if (atom.exponent !== undefined) return times(atom.exponent > 0 ? of(args[0]) : divisor(), atom.exponent);
    if (atom === MAX || atom === ABS || atom === POS) return this.sum(args.map(of), span, MAX);
    if (atom.isEuclideanNorm) return times(squares(args), 0.5);
    const logs = args.map(of);
    if (atom === EXP) return logs[0] ? this.terms.atom(EXP, [logs[0]], span) : constant(0);
    if (atom !== MIN && atom !== GEO_MEAN) refuse();
    if (!logs.every((log) => log !== undefined)) return undefined;
    return atom === MIN ? this.sum(logs, span, MIN) : scale(combine(logs), 1 / logs.length);
  }
}
