import { add, column, combine, joinLists } from "./affine.js";
import { formsOf, formsOfTerm, mapForms } from "./forms.js";
import type { Affine, Comparison, Constraint, Model, SumOrigin } from "./model.js";
import { plus } from "./rounding.js";

/**
 * Long linear sums that many entries use, each stored once. Sum k has the column `first + k`, after the user's
 * variables, and may use earlier sums. In a model they are ordinary variables that ordinary equalities define, so
 * only code that shows the model, or reasons about its signs and curvature, needs to see through them.
 */
export class SharedSums {
  private readonly lengths: number[] = [];

  /** `equations[k]` is the sum less its column, and so is 0. */
  constructor(
    readonly first: number,
    readonly equations: readonly Affine[],
    readonly origins: readonly SumOrigin[] = [],
  ) {}

  static of({ constraints }: Model): SharedSums | undefined {
    const constraint = constraints.findLast(isShared);
    if (!constraint) return undefined;
    if (!read.has(constraint)) read.set(constraint, fromRows(constraint));
    return read.get(constraint);
  }

  /** One past the last column. */
  get end(): number {
    return this.first + this.equations.length;
  }

  has(index: number): boolean {
    return index >= this.first && index < this.end;
  }

  definitionOf(index: number): Affine {
    return add(this.equations[index - this.first], column(index));
  }

  /** The shared columns of a form, each with its weight, from the last down. */
  forEachIn({ columns, weights }: Affine, visit: (index: number, weight: number) => void): void {
    for (let k = columns.length - 1; k >= 0 && columns[k] >= this.first; k--)
      if (columns[k] < this.end) visit(columns[k], weights[k]);
  }

  /** A form in the user's variables alone. */
  expand(form: Affine): Affine {
    return this.expandWithin(form, Infinity) as Affine;
  }

  /** The same, unless that takes more than `budget` coefficients. The latest sum goes first, so each is met once. */
  expandWithin(form: Affine, budget: number): Affine | undefined {
    if (!(form.columns[form.columns.length - 1] >= this.first)) return form;
    const weightOf = new Map<number, number>();
    this.forEachIn(form, (index, weight) => weightOf.set(index, weight));
    const pending = [...weightOf.keys()].reverse();
    const [parts, factors] = [[form], [1]];
    for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
      const [equation, factor] = [this.equations[index - this.first], weightOf.get(index) as number];
      if (factor === 0) continue;
      if ((budget -= equation.columns.length) < 0) return undefined;
      parts.push(equation);
      factors.push(factor);
      this.forEachIn(equation, (inner, weight) => {
        if (inner === index) return;
        if (!weightOf.has(inner)) pending.splice(pending.findLastIndex((other) => other < inner) + 1, 0, inner);
        weightOf.set(inner, plus(weightOf.get(inner) ?? 0, weight, factor));
      });
    }
    const { columns, weights, constant } = combine(parts, factors);
    const isKept = (_: number, k: number): boolean => !this.has(columns[k]);
    return { columns: columns.filter(isKept), weights: weights.filter(isKept), constant };
  }

  /** At least the number of coefficients that `expand` gives. */
  expandedLength(form: Affine): number {
    const lengthOf = (own: Affine): number => {
      let inner = 0;
      this.forEachIn(own, (index) => (inner += this.lengths[index - this.first] ?? 0));
      return own.columns.length + Math.min(inner, this.first);
    };
    while (this.lengths.length < this.equations.length)
      this.lengths.push(lengthOf(this.equations[this.lengths.length]));
    return lengthOf(form);
  }
}

const read = new WeakMap<Comparison, SharedSums | undefined>();

export function isShared(constraint: Constraint): constraint is Comparison {
  return constraint.role === "shared";
}

/** If a rewrite has changed the rows, they are equalities like any other. */
function fromRows({ rows, origins }: Comparison): SharedSums | undefined {
  const equations = rows.map(({ body }) => body);
  const first = equations[0]?.columns.at(-1) ?? -1;
  const isIntact =
    rows.every(({ lower, upper }) => !lower && !upper) &&
    equations.every(
      ({ columns, weights, constant }, k) =>
        columns[0] >= 0 && columns.at(-1) === first + k && weights.at(-1) === -1 && !constant,
    );
  return first >= 0 && isIntact && origins?.length === rows.length
    ? new SharedSums(first, equations, origins)
    : undefined;
}

/** The number of the model's first columns that are the user's own. */
export function countWrittenColumns(model: Model): number {
  return SharedSums.of(model)?.first ?? model.size;
}

/** The same with its shared sums, which are named by their text. */
export function countNamedColumns(model: Model): number {
  return SharedSums.of(model)?.end ?? model.size;
}

/** The number of coefficients that the model would have with its shared sums written out, or more. */
export function expandedSize(model: Model, sums: SharedSums): number {
  const written = { ...model, constraints: model.constraints.filter((constraint) => !isShared(constraint)) };
  const forms = joinLists([[...formsOf(written)], ...model.terms.map(formsOfTerm)]);
  return forms.reduce((count, form) => count + sums.expandedLength(form), 0);
}

/** The model as it was written, with each shared sum copied to where it is used. Past `limit` coefficients, the model itself. */
export function expandShared(model: Model, limit: number = Infinity): Model {
  const sums = SharedSums.of(model);
  if (!sums || expandedSize(model, sums) > limit) return model;
  const expanded = mapForms(model, (form) => sums.expand(form));
  // Columns that a rewrite has added keep their numbers.
  if (sums.end < model.size) return expanded;
  return { ...expanded, size: sums.first, constraints: expanded.constraints.filter((item) => !isShared(item)) };
}
