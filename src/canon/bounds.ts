import { countTerms, isLinear, scale, shift } from "../ir/affine.js";
import { ANY_SIGN, NONNEGATIVE, type Sign } from "../ir/atom.js";
import type { Affine, Model, Row, Term } from "../ir/model.js";

/** A linear form that a row of the model keeps at or above 0. */
export interface Fact {
  readonly form: Affine;
  readonly row?: Row;
}

/** The rows that a conclusion rests on. */
export type Proof = readonly Row[];

export interface ProvenSign extends Sign {
  readonly proof: Proof;
}

const ROUNDING = 1e-12;

function factsOf({ constraints }: Model): Fact[] {
  const facts: Fact[] = [];
  for (const constraint of constraints) {
    if (constraint.kind === "membership") {
      const { cone, members } = constraint;
      const legs = cone.kind === "power" ? cone.weights.length : { "second-order": 1, rotated: 2, exponential: 0 }[cone.kind];
      for (const form of members.slice(0, legs)) facts.push({ form });
      continue;
    }
    for (const row of constraint.rows) {
      if (!isLinear(row.body)) continue;
      if (row.lower > -Infinity) facts.push({ form: shift(row.body, -row.lower), row });
      if (row.upper < Infinity) facts.push({ form: shift(scale(row.body, -1), row.upper), row });
    }
  }
  return facts.filter(({ form }) => form.columns.length > 0);
}

/** What the linear constraints of a model say about signs. Nothing is gathered until a sign is asked for. */
export class Bounds {
  private byFirstColumn?: Map<number, Fact[]>;
  /** The tightest bound on each side of each variable: at 2j, on x[j] from below; at 2j + 1, on −x[j]. */
  private readonly tightest: Map<number, { readonly least: number; readonly row?: Row }> = new Map();
  private readonly termSigns: Map<Term, ProvenSign> = new Map();

  constructor(private readonly model: Model, private readonly isSemidefinite: (term: Term) => boolean) {}

  /** The facts whose lowest variable is this one. */
  factsFrom(column: number): readonly Fact[] {
    return this.gather().get(column) ?? [];
  }

  signOf(form: Affine): ProvenSign {
    const [above, below] = [this.proveNonnegative(form), this.proveNonnegative(scale(form, -1))];
    return { nonnegative: above !== undefined, nonpositive: below !== undefined, proof: above ?? below ?? [] };
  }

  proveNonnegative(form: Affine): Proof | undefined {
    this.gather();
    return this.byIntervals(form) ?? this.byOneFact(form);
  }

  private gather(): Map<number, Fact[]> {
    if (this.byFirstColumn) return this.byFirstColumn;
    const index = (this.byFirstColumn = new Map<number, Fact[]>());
    for (const fact of factsOf(this.model)) {
      const { columns, weights, constant } = fact.form;
      if (!index.get(columns[0])?.push(fact)) index.set(columns[0], [fact]);
      if (columns.length > 1) continue;
      const [key, least] = [2 * columns[0] + (weights[0] > 0 ? 0 : 1), -constant / Math.abs(weights[0])];
      if (least > (this.tightest.get(key)?.least ?? -Infinity)) this.tightest.set(key, { least, row: fact.row });
    }
    return index;
  }

  private byIntervals({ columns, weights, constant }: Affine): Proof | undefined {
    const proof: Row[] = [];
    let [least, size] = [constant, Math.abs(constant)];
    for (let k = 0; k < columns.length; k++) {
      if (columns[k] < 0) {
        const sign = this.signOfTerm(this.model.terms[~columns[k]]);
        if (!(weights[k] > 0 ? sign.nonnegative : sign.nonpositive)) return undefined;
        for (const row of sign.proof) proof.push(row);
        continue;
      }
      const bound = this.tightest.get(2 * columns[k] + (weights[k] > 0 ? 0 : 1));
      if (!bound) return undefined;
      least += Math.abs(weights[k]) * bound.least;
      size += Math.abs(weights[k] * bound.least);
      if (bound.row) proof.push(bound.row);
    }
    return least >= -ROUNDING * size ? proof : undefined;
  }

  /** The form is a positive multiple of a fact, plus a constant that is not negative. */
  private byOneFact(form: Affine): Proof | undefined {
    if (form.columns.length < 2 || countTerms(form) > 0) return undefined;
    const match = this.factsFrom(form.columns[0]).find(({ form: fact }) => {
      const ratio = form.weights[0] / fact.weights[0];
      const isClose = (weight: number, k: number): boolean =>
        fact.columns[k] === form.columns[k] && Math.abs(weight - ratio * fact.weights[k]) <= ROUNDING * Math.abs(weight);
      return ratio > 0 && fact.columns.length === form.columns.length && form.weights.every(isClose)
        && form.constant - ratio * fact.constant >= -ROUNDING * Math.abs(form.constant);
    });
    return match && (match.row ? [match.row] : []);
  }

  private signOfTerm(term: Term): ProvenSign {
    let sign = this.termSigns.get(term);
    if (!sign) {
      if (term.kind === "atom") {
        const unaided = term.atom.sign(term.args.map(() => ANY_SIGN));
        const args = unaided.nonnegative || unaided.nonpositive ? undefined : term.args.map((arg) => this.signOf(arg));
        sign = args ? { ...term.atom.sign(args), proof: [...new Set(args.flatMap(({ proof }) => proof))] } : { ...unaided, proof: [] };
      } else sign = { ...(this.isSemidefinite(term) ? NONNEGATIVE : ANY_SIGN), proof: [] };
      this.termSigns.set(term, sign);
    }
    return sign;
  }
}
