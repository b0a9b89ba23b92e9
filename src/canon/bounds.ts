import { add, countTerms, isLinear, scale, withoutRounding } from "../ir/affine.js";
import { ANY_SIGN, NONNEGATIVE, type Sign } from "../ir/atom.js";
import type { Affine, Model, Row, Term } from "../ir/model.js";
import { SharedSums } from "../ir/shared.js";
import { InequalityIndex, knownInequalitiesOf } from "./known-inequalities.js";
import type { QuadraticTerm } from "./quadratic/expand.js";

/** The rows that a conclusion rests on. */
export type Proof = readonly Row[];

export interface ProvenSign extends Sign {
  readonly proof: Proof;
}

/** What the numbers of a quadratic say of its sign. */
export interface QuadraticSigns {
  isSemidefinite(term: QuadraticTerm): boolean;
  /** Of a form whose terms are all quadratic. */
  isNeverNegative(form: Affine): boolean;
}

const ROUNDING = 1e-12;
/** The search for a proof subtracts at most this many facts in a row, and tries at most this many in all. */
const LONGEST_PROOF = 3;
const MOST_TRIES = 200;

/** What the constraints of a model say about signs. Nothing is gathered until a sign is asked for. */
export class Bounds {
  private index?: InequalityIndex;
  private triesLeft: number = 0;
  private readonly termSigns: Map<Term, ProvenSign> = new Map();

  constructor(
    private readonly model: Model,
    private readonly quadratics: QuadraticSigns,
  ) {}

  get isConsulted(): boolean {
    return this.index !== undefined;
  }

  get facts(): InequalityIndex {
    return (this.index ??= new InequalityIndex(knownInequalitiesOf(this.model), SharedSums.of(this.model)));
  }

  signOf(form: Affine): ProvenSign {
    const opposite = scale(form, -1);
    const below = this.byIntervals(opposite);
    const above = below ? undefined : this.proveNonnegative(form);
    const proof = above ?? below ?? this.proveNonnegative(opposite);
    return { nonnegative: above !== undefined, nonpositive: proof !== undefined && !above, proof: proof ?? [] };
  }

  proveNonnegative(form: Affine): Proof | undefined {
    const proof = this.byIntervals(form);
    if (proof) return proof;
    if (!isLinear(form)) return this.byNumbers(form);
    this.triesLeft = MOST_TRIES;
    for (let length = 1; length <= LONGEST_PROOF; length++) {
      const found = this.byFacts(form, length);
      if (found) return found;
    }
    return undefined;
  }

  private byIntervals({ columns, weights, constant }: Affine): Proof | undefined {
    const proof: Row[] = [];
    let least = constant;
    let size = Math.abs(constant);
    for (let k = 0; k < columns.length; k++) {
      if (columns[k] < 0) {
        const sign = this.signOfTerm(this.model.terms[~columns[k]]);
        if (!(weights[k] > 0 ? sign.nonnegative : sign.nonpositive)) return undefined;
        for (const row of sign.proof) proof.push(row);
        continue;
      }
      const bound = this.facts.boundOn(columns[k], weights[k]);
      if (!bound) return undefined;
      least += Math.abs(weights[k]) * bound.least;
      size += Math.abs(weights[k] * bound.least);
      if (bound.row) proof.push(bound.row);
    }
    return least >= -ROUNDING * size ? proof : undefined;
  }

  /** The form is a sum of positive multiples of `length` facts, plus something that intervals show is not negative. */
  private byFacts(form: Affine, length: number): Proof | undefined {
    if (length === 0) return this.byIntervals(form);
    for (let k = 0; k < form.columns.length && this.triesLeft > 0; k++) {
      for (const { form: fact, row } of this.facts.about(form.columns[k])) {
        if (this.triesLeft-- <= 0) return undefined;
        const ratio = form.weights[k] / fact.weights[fact.columns.indexOf(form.columns[k])];
        if (fact.columns.length === 1 || ratio < 0) continue;
        const rest = this.byFacts(withoutRounding(add(form, fact, -ratio), form, ROUNDING), length - 1);
        if (rest) return row ? [row, ...rest] : rest;
      }
    }
    return undefined;
  }

  /** Its functions have the right signs, and the rest is a quadratic that is never negative, as x² − 2x + 1 is. */
  private byNumbers(form: Affine): Proof | undefined {
    const count = countTerms(form);
    const pick = (wantsAtoms: boolean): Affine => {
      const places = [...form.columns.keys()].filter(
        (k) => (k < count && this.model.terms[~form.columns[k]].kind === "atom") === wantsAtoms,
      );
      return {
        columns: places.map((k) => form.columns[k]),
        weights: places.map((k) => form.weights[k]),
        constant: wantsAtoms ? 0 : form.constant,
      };
    };
    const [proof, quadratic] = [this.byIntervals(pick(true)), pick(false)];
    return proof && !isLinear(quadratic) && this.quadratics.isNeverNegative(quadratic) ? proof : undefined;
  }

  private signOfTerm(term: Term): ProvenSign {
    let sign = this.termSigns.get(term);
    if (!sign) {
      if (term.kind === "atom") {
        const unaided = term.atom.sign(term.args.map(() => ANY_SIGN));
        const args = unaided.nonnegative || unaided.nonpositive ? undefined : term.args.map((arg) => this.signOf(arg));
        sign = args
          ? { ...term.atom.sign(args), proof: [...new Set(args.flatMap(({ proof }) => proof))] }
          : { ...unaided, proof: [] };
      } else sign = { ...(this.quadratics.isSemidefinite(term) ? NONNEGATIVE : ANY_SIGN), proof: [] };
      this.termSigns.set(term, sign);
    }
    return sign;
  }
}
