import type { Span } from "../../diagnostics/span.js";
import {
  column,
  combine,
  constant,
  countTerms,
  isConstant,
  isLinear,
  linearPart,
  sameAffine,
  scale,
} from "../../ir/affine.js";
import type { Atom } from "../../ir/atom.js";
import { formsOfTerm } from "../../ir/forms.js";
import type { Affine, Term } from "../../ir/model.js";

/** A term of a form, and the form that is that term alone. */
export interface Summand {
  readonly weight: number;
  readonly term: Term;
  readonly unit: Affine;
}

/** Two weights this close are one number that was rounded in two ways. */
const ROUNDING = 1e-13;

/** k with a = k·b, if there is one. Neither is constant. */
export function proportion(a: Affine, b: Affine): number | undefined {
  if (a.columns.length !== b.columns.length || a.columns.length === 0) return undefined;
  const k = a.weights[0] / b.weights[0];
  const agree = (p: number, q: number): boolean => Math.abs(p - k * q) <= ROUNDING * Math.abs(p);
  const isSame = a.columns.every((own, p) => own === b.columns[p] && agree(a.weights[p], b.weights[p]));
  return isSame && agree(a.constant, b.constant) ? k : undefined;
}

function fingerprint(term: Term): number {
  let sum = 0;
  for (const { columns, weights, constant: offset } of formsOfTerm(term)) {
    sum = 0.999 * sum + Math.PI * offset;
    for (let k = 0; k < columns.length; k++) sum += weights[k] * Math.sqrt(2 + Math.abs(2 * columns[k] + 0.5));
  }
  return sum;
}

function sameTerm(a: Term, b: Term): boolean {
  const isOneKind =
    a.kind === "atom" && b.kind === "atom"
      ? a.atom === b.atom || (a.atom.exponent !== undefined && a.atom.name === b.atom.name)
      : a.kind === "form" && b.kind === "form"
        ? a.matrix === b.matrix
        : a.kind === "product" && b.kind === "product" && (a.left === a.right) === (b.left === b.right);
  const [own, others] = [formsOfTerm(a), formsOfTerm(b)];
  return isOneKind && own.length === others.length && own.every((arg, k) => sameAffine(arg, others[k]));
}

/** The terms of a model and those that rewrites add. Equal terms get one column, so that they cancel and divisors match. */
export class Terms {
  readonly list: Term[];
  private readonly buckets: Map<number, number[]> = new Map();
  private readonly unique: Map<number, Affine> = new Map();

  constructor(written: readonly Term[]) {
    this.list = [...written];
  }

  summands(form: Affine): Summand[] {
    return Array.from({ length: countTerms(form) }, (_, k) => ({
      weight: form.weights[k],
      term: this.list[~form.columns[k]],
      unit: column(form.columns[k]),
    }));
  }

  /** The one term of a form that has no variables beside it. It may have a constant. */
  lone(form: Affine): Summand | undefined {
    return form.columns.length === 1 ? this.summands(form)[0] : undefined;
  }

  /** The form with each term replaced by what `replace` makes of it. */
  map(form: Affine, replace: (summand: Summand) => Affine): Affine {
    if (isLinear(form)) return form;
    const summands = this.summands(form);
    return combine([...summands.map(replace), linearPart(form)], [...summands.map(({ weight }) => weight), 1]);
  }

  /** A form of the model, over terms that are each stored once. */
  unify(form: Affine): Affine {
    return this.map(form, ({ term, unit: { columns } }) => {
      const known = this.unique.get(columns[0]) ?? this.withArguments(term, (arg) => this.unify(arg));
      this.unique.set(columns[0], known);
      return known;
    });
  }

  withArguments(term: Term, change: (arg: Affine) => Affine): Affine {
    if (term.kind === "atom") return this.atom(term.atom, term.args.map(change), term.span);
    if (term.kind === "form") return this.add({ ...term, vector: term.vector.map(change) });
    const left = term.left.map(change);
    return this.products(left, term.left === term.right ? left : term.right.map(change), term.span);
  }

  atom(atom: Atom, args: readonly Affine[], span: Span): Affine {
    const value = args.every(isConstant) ? atom.value(args.map((arg) => arg.constant)) : NaN;
    return Number.isFinite(value) ? constant(value) : this.add({ kind: "atom", atom, args, span });
  }

  product(a: Affine, b: Affine, span: Span): Affine {
    return this.products([a], [b], span);
  }

  /** Σ left[i]·right[i] */
  products(left: readonly Affine[], right: readonly Affine[], span: Span): Affine {
    const pairs = left.map((a, k) => (isConstant(a) ? [a, right[k]] : [right[k], a]));
    if (pairs.every(([a]) => isConstant(a))) return combine(pairs.map(([a, b]) => scale(b, a.constant)));
    const isSquare = left.every((entry, k) => sameAffine(entry, right[k]));
    return this.add({ kind: "product", left, right: isSquare ? left : right, span });
  }

  add(term: Term): Affine {
    const key = fingerprint(term);
    const bucket = this.buckets.get(key) ?? [];
    let place = bucket.find((other) => sameTerm(this.list[other], term));
    if (place === undefined) {
      place = this.list.push(term) - 1;
      bucket.push(place);
      this.buckets.set(key, bucket);
    }
    return column(~place);
  }
}
