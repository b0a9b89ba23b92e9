import { Bounds } from "../../canon/bounds.js";
import type { QuadraticTerm } from "../../canon/quadratic/expand.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { add, column, combine, constant, isConstant, isLinear, sameAffine, subtract } from "../../ir/affine.js";
import type { Alternative, Choice, Condition, OrderedSet } from "../../ir/discrete.js";
import { Evaluation } from "../../ir/evaluate.js";
import type { Affine, AtomTerm, Comparison, Model, Row } from "../../ir/model.js";
import { symmetricPart } from "../../linalg/algebra.js";
import { semidefiniteFactor } from "../../linalg/semidefinite.js";
import { largestSize } from "../../linalg/vector.js";
import { checkCounts, countsOf, SUM_OF_SWITCHES, termsUnder, vanishingParts } from "./counts.js";
import { asBounds, isBareColumn, not, Switchboard, type Literal, type Owner } from "./switches.js";

/** A model's choices and counts, as whole numbers and the bounds that they switch on. */
export interface Expansion {
  /** With more variables and rows, and nothing discrete. Without the integers and implications it is a relaxation. */
  readonly model: Model;
  readonly integers: readonly number[];
  readonly implications: Switchboard["implications"];
  /** The model as written, with the whole numbers and choices of a point of the expansion. */
  fix(x: Float64Array): Model;
  /** The whole numbers of the expansion that go with a point of the model. What is not known is NaN, in both. */
  complete(x: Float64Array): Float64Array;
}

/** How one entry of a choice is decided. */
interface Decision {
  /** The alternative that a point of the expansion takes. */
  taken(x: Float64Array): number;
  take(alternative: number, x: Float64Array): void;
}

const ROUNDING = 1e-9;
const SETTLED: Decision = { taken: () => 0, take: () => undefined };

export function needsSearch(model: Model): boolean {
  return (model.discrete?.length ?? 0) > 0 || countsOf(model).length > 0;
}

function isEquality(alternative: Alternative): boolean {
  return alternative.length === 1 && alternative[0].lower === alternative[0].upper && isLinear(alternative[0].body);
}

function violationOf(alternative: Alternative, evaluation: Pick<Evaluation, "value">): number {
  return alternative.reduce((worst, { body, lower, upper }) => {
    const value = evaluation.value(body);
    return Math.max(worst, lower - value, value - upper);
  }, 0);
}

/** Whether a quadratic is never negative, as far as that is quick to see. */
function isSquares(term: QuadraticTerm): boolean {
  if (term.kind === "product") return term.left === term.right;
  const allowed = ROUNDING * largestSize(term.matrix.values);
  return semidefiniteFactor(symmetricPart(term.matrix), allowed).residual <= allowed;
}

class Expander implements Expansion {
  readonly model: Model;
  readonly integers: readonly number[];
  readonly implications: Switchboard["implications"];
  private readonly board: Switchboard;
  private readonly declared: ReadonlySet<number>;
  private readonly decisions: Map<Choice, Decision[]> = new Map();
  /** Switches that are off only where a form is 0, by the form or by its one column. */
  private readonly zeros: Map<Affine | number, { readonly form: Affine; readonly switch: number }> = new Map();
  private readonly counts: Map<number, readonly number[]> = new Map();
  private readonly signs: Bounds;

  constructor(private readonly written: Model) {
    const { discrete = [] } = written;
    const board = (this.board = new Switchboard(written));
    this.signs = new Bounds(written, { isSemidefinite: isSquares, isNeverNegative: () => false });
    this.declared = new Set(discrete.flatMap((item) => (item.kind === "integer" ? item.columns : [])));
    for (const index of this.declared) board.integers.add(index);
    const [terms, counts] = [[...written.terms], countsOf(written)];
    checkCounts(written, counts);
    for (const item of discrete) {
      if (item.kind === "ordered-set") this.addOrderedSet(item);
      if (item.kind === "choice")
        this.decisions.set(
          item,
          item.entries.map((entry) => this.decide(item, entry)),
        );
    }
    for (const place of counts) {
      const term = terms[place] as AtomTerm;
      const owner = { name: "nnz", span: term.span };
      const switches = term.args.map((arg) => this.switchOf(owner, arg));
      this.counts.set(place, switches);
      terms[place] = { ...term, atom: SUM_OF_SWITCHES, args: switches.map(column) };
    }
    [this.model, this.integers, this.implications] = [
      { ...board.extended(), terms },
      [...board.integers],
      board.implications,
    ];
  }

  fix(x: Float64Array): Model {
    const { written } = this;
    const pins: Condition[] = [...this.declared].map((j) => ({
      body: column(j),
      lower: Math.round(x[j]),
      upper: Math.round(x[j]),
    }));
    // A switch that is on for an entry that is 0 counts for nothing.
    const isOff = new Set<number>();
    for (const { form, switch: z } of this.zeros.values()) {
      const parts = vanishingParts(form, written.terms);
      if (x[z] > 0.5 && !parts.every((part) => isBareColumn(part) && x[part.columns[0]] === 0)) continue;
      isOff.add(z);
      for (const body of parts) pins.push({ body, lower: 0, upper: 0 });
    }
    const terms = [...written.terms];
    for (const [place, switches] of this.counts) {
      const args = [constant(switches.filter((z) => !isOff.has(z)).length)];
      terms[place] = { ...(terms[place] as AtomTerm), atom: SUM_OF_SWITCHES, args };
    }
    const made = [...this.decisions].map(([{ name, span, layout, indices, entries }, decisions]): Comparison => {
      const rows = entries.flatMap((entry, k) =>
        entry[decisions[k].taken(x)].map((condition): Row => ({ ...condition, entry: k })),
      );
      return { kind: "comparison", name, span, layout, indices, rows };
    });
    const rows = pins.map((pin, entry) => ({ ...pin, entry }));
    const { span } = written.variables[0];
    const pinned: Comparison = {
      kind: "comparison",
      name: "whole numbers",
      span,
      role: "choice",
      layout: { lengths: [rows.length] },
      rows,
    };
    const constraints = [...written.constraints, ...made];
    if (made.length > 0) constraints.sort((a, b) => a.span.start - b.span.start);
    return { ...written, terms, constraints: [pinned, ...constraints], discrete: undefined };
  }

  complete(point: Float64Array): Float64Array {
    const x = new Float64Array(this.model.size).fill(NaN);
    for (const j of this.declared) x[j] = Math.round(point[j]);
    const evaluation = new Evaluation(this.written, point);
    const largest = point.reduce((most, entry) => Math.max(most, Math.abs(entry) || 0), 0);
    for (const [{ entries }, decisions] of this.decisions) {
      entries.forEach((entry, k) => {
        const violations = entry.map((alternative) => violationOf(alternative, evaluation));
        const least = violations.indexOf(violations.reduce((a, b) => Math.min(a, b)));
        if (least >= 0) decisions[k].take(least, x);
      });
    }
    for (const { form, switch: z } of this.zeros.values()) {
      const size = Math.abs(evaluation.value(form));
      if (size >= 0) x[z] = size > ROUNDING * largest ? 1 : 0;
    }
    return x;
  }

  /** One switch serves every count and choice that asks whether a variable is 0, which makes the relaxation tighter. */
  private switchOf(owner: Owner, form: Affine): number {
    const key = form.columns.length === 1 && form.constant === 0 ? form.columns[0] : form;
    let zero = this.zeros.get(key);
    if (!zero) {
      zero = { form: typeof key === "number" ? column(key) : form, switch: this.board.addInteger(owner) };
      this.zeros.set(key, zero);
      for (const body of vanishingParts(form, this.written.terms))
        this.board.imply(owner, { switch: zero.switch, when: 0 }, { body, lower: 0, upper: 0 });
    }
    return zero.switch;
  }

  private decide(owner: Choice, entry: readonly Alternative[]): Decision {
    const { board } = this;
    this.checkDomains(entry);
    if (entry.length === 1) {
      for (const { body, lower, upper } of entry[0]) board.addRow(owner, body, lower, upper);
      return SETTLED;
    }
    if (entry.every((alternative) => isEquality(alternative) && sameAffine(alternative[0].body, entry[0][0].body)))
      return this.decideValue(
        owner,
        entry[0][0].body,
        entry.map(([{ lower }]) => lower),
      );
    const literals = entry.length === 2 ? this.literalsOfPair(owner, entry) : this.oneHot(owner, entry.length);
    entry.forEach((alternative, k) => {
      for (const condition of alternative) {
        const { body, lower, upper } = condition;
        const { switch: z, when } = literals[k];
        if (isConstant(body)) {
          if (body.constant < lower || body.constant > upper) board.addRow(owner, column(z), 1 - when, 1 - when);
        } else if (!this.isSaidBy(literals[k], condition)) board.imply(owner, literals[k], condition);
      }
    });
    return {
      taken: (x) => literals.findIndex(({ switch: z, when }) => Math.round(x[z]) === when),
      take: (taken, x) =>
        literals.forEach(({ switch: z, when }, k) => this.declared.has(z) || (x[z] = k === taken ? when : 1 - when)),
    };
  }

  private isSaidBy({ switch: z, when }: Literal, condition: Condition): boolean {
    const bounds = asBounds(condition);
    if (!bounds || bounds.lower !== bounds.upper) return false;
    return bounds.column === z
      ? bounds.lower === when
      : when === 0 && bounds.lower === 0 && this.zeros.get(bounds.column)?.switch === z;
  }

  /** Two alternatives need one switch. If one of them gives the value of a binary variable, or says that a variable is 0, it has one. */
  private literalsOfPair(owner: Owner, entry: readonly Alternative[]): Literal[] {
    const values = entry.map((alternative) => (isEquality(alternative) ? asBounds(alternative[0]) : undefined));
    const binary = values.findIndex(
      (value) => value && (value.lower === 0 || value.lower === 1) && this.isBinary(value.column),
    );
    const k = binary >= 0 ? binary : values.findIndex((value) => value?.lower === 0);
    const value = values[k];
    const literal: Literal = !value
      ? { switch: this.board.addInteger(owner), when: 0 }
      : binary >= 0
        ? { switch: value.column, when: value.lower === 1 ? 1 : 0 }
        : { switch: this.switchOf(owner, column(value.column)), when: 0 };
    return k === 1 ? [not(literal), literal] : [literal, not(literal)];
  }

  private isBinary(index: number): boolean {
    const { facts } = this.signs;
    return this.declared.has(index) && facts.boundOn(index, 1)?.least === 0 && facts.boundOn(index, -1)?.least === -1;
  }

  private oneHot(owner: Owner, count: number): Literal[] {
    const literals = Array.from({ length: count }, (): Literal => ({ switch: this.board.addInteger(owner), when: 1 }));
    this.board.addRow(owner, combine(literals.map((literal) => column(literal.switch))), 1, 1);
    return literals;
  }

  /** Evenly spaced values are first + k·step for one whole k, and others a weighted sum of switches. Neither needs bounds. */
  private decideValue(owner: Owner, body: Affine, values: readonly number[]): Decision {
    const { board } = this;
    const [first, last] = [values[0], values.length - 1];
    const step = (values[last] - first) / last;
    if (step === 0 || values.some((value, k) => Math.abs(first + k * step - value) > 1e-14 * Math.abs(last * step))) {
      const switches = this.oneHot(owner, values.length).map((literal) => literal.switch);
      board.addRow(owner, subtract(body, combine(switches.map(column), values)), 0, 0);
      return {
        taken: (x) => switches.findIndex((z) => x[z] > 0.5),
        take: (taken, x) => switches.forEach((z, k) => (x[z] = k === taken ? 1 : 0)),
      };
    }
    const isOwn = isBareColumn(body) && step === 1 && Number.isInteger(first);
    const [index, base] = isOwn ? [body.columns[0], first] : [board.addInteger(owner, last), 0];
    board.integers.add(index);
    if (isOwn) board.addRow(owner, body, first, values[last]);
    else board.addRow(owner, add(body, column(index), -step), first, first);
    return { taken: (x) => Math.round(x[index]) - base, take: (taken, x) => void (x[index] = base + taken) };
  }

  /** With order 2, one switch for each pair of neighbours lets those two be on. */
  private addOrderedSet(set: OrderedSet): void {
    const { board } = this;
    if (set.columns.length <= set.order) return;
    const switches = set.columns.map((index) => column(this.switchOf(set, column(index))));
    if (set.order === 1) return board.addRow(set, combine(switches), -Infinity, 1);
    const pairs = this.oneHot(set, switches.length - 1).map((literal) => column(literal.switch));
    switches.forEach((z, k) =>
      board.addRow(set, subtract(z, combine(pairs.slice(Math.max(0, k - 1), k + 1))), -Infinity, 0),
    );
  }

  /** A cone form keeps its function's arguments in the domain, also where its alternative is not the one that is taken. */
  private checkDomains(entry: readonly Alternative[]): void {
    const { terms } = this.written;
    for (const place of termsUnder(
      entry.flat().map(({ body }) => body),
      terms,
    )) {
      const term = terms[place];
      if (term.kind !== "atom" || entry.length === 1) continue;
      const { atom, args, span } = term;
      if (atom.takesMatrix && !Number.isFinite(atom.value(args.map(() => -1)))) {
        const message = `${atom.name} cannot stand in an alternative, since its matrix would have to be definite in the others too`;
        fail("needs-sign", span, message, "bound it by a new variable outside the choice, and compare that");
      }
      if (args.every((arg, k) => !atom.needsNonnegative?.(k) || this.signs.proveNonnegative(arg))) continue;
      const message = `${atom.name} in an alternative must be defined whichever alternative is taken, but its argument may be negative`;
      fail("needs-sign", span, message, "bound the argument from below, outside the choice");
    }
  }
}

export function expandChoices(model: Model): Expansion {
  return new Expander(model);
}
