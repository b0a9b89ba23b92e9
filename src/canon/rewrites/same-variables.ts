import type { Span } from "../../diagnostics/span.js";
import { countTerms, isLinear, scale } from "../../ir/affine.js";
import type { Affine, Constraint, Model, Objective, Row } from "../../ir/model.js";
import type { LoweringOptions } from "../convexity.js";
import { hasLinearArguments } from "../quadratic/expand.js";
import { convexPieces, multipliedOut } from "./level-set.js";
import { aimOf, composed, linearMap, type Aim } from "./objective.js";
import type { Ratio } from "./ratio.js";
import { respell } from "./respell.js";
import {
  evaluateAt,
  objectiveRows,
  replaceRows,
  sidesOf,
  through,
  type Note,
  type Piece,
  type Rewrite,
} from "./rewrite.js";
import { Workspace } from "./workspace.js";

export interface Parts extends Rewrite {
  /** If present, the model's objective only stands in for the least of these. */
  readonly ratios?: readonly Ratio[];
  /** A ratio in the objective that the bounds keep on the wrong side of 0. */
  readonly withoutGain?: Span;
  readonly isUnchanged: boolean;
  /** Whether a row that was not mended could have been multiplied out. */
  readonly hasQuotients: boolean;
}

/** After this many rows that no rewrite mends, the others are left as they are. */
const MOST_FAILURES = 20;
const MOST_NOTES_ON_A_PART = 4;

/** The rewrites that keep the user's variables, each tried on the parts of the model that are not convex as they stand. */
class PartByPart {
  private readonly work: Workspace;
  private readonly said: Map<Span, Set<string>> = new Map();
  private failures: number = 0;
  private isChanged: boolean = false;
  private hasQuotients: boolean = false;

  constructor(
    private readonly model: Model,
    options: LoweringOptions,
    private readonly multipliesAnyway: boolean,
  ) {
    this.work = new Workspace(model, options);
  }

  run(): Parts {
    const { model, work } = this;
    const reliesOn = new Map<Row, readonly Row[]>();
    const rows = replaceRows(
      model,
      (row, owner) => this.row(row, owner),
      (row) => reliesOn.set(row, [...work.ledger.reliesOn]),
    );
    const { objective = model.objective, aim, domain = [] } = model.objective ? this.objective(model.objective) : {};
    const sign = model.objective?.sense === "minimize" ? -1 : 1;
    const ratios = aim && "ratios" in aim ? aim.ratios : undefined;
    const outer = aim?.outer && composed(linearMap(sign), aim.outer);
    const rewritten: Model = {
      ...model,
      terms: work.terms.list,
      objective,
      constraints:
        objective && domain.length > 0
          ? [...rows.constraints, objectiveRows(domain, objective.span)]
          : rows.constraints,
    };
    return {
      model: rewritten,
      notes: [...this.said].flatMap(([span, remarks]) => [...remarks].map((says): Note => ({ span, says }))),
      outer,
      ratios,
      withoutGain: aim ? undefined : work.withoutGain,
      isUnchanged: !this.isChanged,
      hasQuotients: this.hasQuotients,
      reliesOn: (row) => reliesOn.get(row),
      changes: outer && "a function of the objective",
      back({ x, duals }) {
        const at = evaluateAt(rewritten, x);
        const values = ratios?.map(({ dividend, divisor }) => at.value(dividend) / at.value(divisor));
        const inner = values?.reduce((a, b) => Math.min(a, b)) ?? (objective ? at.value(objective.value) : 0);
        return { x, duals: rows.dualsBack(duals, at, outer?.slope(inner) ?? 1) };
      },
    };
  }

  private objective(written: Objective): { objective?: Objective; aim?: Aim; domain?: readonly Piece[] } {
    const { work } = this;
    const { sense, value, span } = written;
    const sign = sense === "maximize" ? 1 : -1;
    if (work.isConvex(scale(value, -sign))) return {};
    work.openLedger();
    const form = work.terms.unify(value);
    const aim = aimOf(scale(form, sign), span, work);
    const domain = aim && this.domain();
    if (!aim || !domain)
      return { objective: { ...written, value: scale(this.forRefusal(scale(value, -sign)), -sign) } };
    this.note(span);
    if (!("concave" in aim))
      return { objective: { sense: "maximize", value: aim.ratios[0].dividend, span }, aim, domain };
    const objective: Objective = aim.outer
      ? { sense: "maximize", value: aim.concave, span }
      : { sense, value: scale(aim.concave, sign), span };
    return { objective, aim, domain };
  }

  private row(row: Row, { span }: Constraint): readonly Piece[] | undefined {
    const { work } = this;
    if (isLinear(row.body) || this.failures >= MOST_FAILURES) return undefined;
    if (sidesOf(row).every((side) => work.isConvexSet(side))) return undefined;
    work.openLedger();
    const body = work.terms.unify(row.body);
    const pieces: Piece[] = [];
    const isMended = sidesOf({ ...row, body }).every((side) => {
      const found = convexPieces(side, work);
      for (const piece of found ? through(side, found) : []) pieces.push(piece);
      return found;
    });
    const domain = isMended ? this.domain() : undefined;
    if (domain) {
      this.note(span);
      return [...pieces, ...domain];
    }
    const multiplied = sidesOf({ ...row, body }).map((side) => [side, multipliedOut(side, work)] as const);
    if (multiplied.every(([, found]) => found)) {
      this.hasQuotients = true;
      const kept = this.multipliesAnyway ? this.domain() : undefined;
      if (kept) {
        this.note(span);
        return [...multiplied.flatMap(([side, found]) => through(side, found ?? [])), ...kept];
      }
    }
    this.failures += 1;
    return sidesOf(row).map((side) => (side.isEquality ? side : { ...side, form: this.forRefusal(side.form) }));
  }

  /** A form that should be convex and cannot be mended keeps its text, but for the terms that are in order: the refusal must not blame those. */
  private forRefusal(form: Affine): Affine {
    const { work } = this;
    if (countTerms(form) < 2) return form;
    return work.terms.map(form, ({ term, unit, weight }) => {
      if (term.kind !== "atom" && hasLinearArguments(term)) return unit;
      const { domain } = work.openLedger();
      const respelled = respell(work.terms.unify(unit), work);
      const isInOrder = domain.length === 0 && work.isConvex(scale(respelled, weight));
      this.isChanged ||= isInOrder;
      return isInOrder ? respelled : unit;
    });
  }

  /** The rows that keep the domains of the functions that were taken apart. They have no bound of the user's, and so no dual. */
  private domain(): Piece[] | undefined {
    const { work } = this;
    const pieces: Piece[] = [];
    // Rewriting one may add another to the list.
    for (const form of work.ledger.domain) {
      const found = convexPieces({ form: scale(form, -1), isEquality: false }, work);
      if (!found || pieces.length > work.model.size + work.terms.list.length) return undefined;
      for (const piece of found) pieces.push({ ...piece, rate: () => 0 });
    }
    return pieces;
  }

  private note(span: Span): void {
    this.isChanged = true;
    const remarks = this.said.get(span) ?? new Set();
    for (const remark of this.work.ledger.remarks) if (remarks.size < MOST_NOTES_ON_A_PART) remarks.add(remark);
    this.said.set(span, remarks);
  }
}

/** With `multipliesAnyway`, a ratio is multiplied out though that alone does not make it convex. */
export function rewriteParts(model: Model, options: LoweringOptions, multipliesAnyway: boolean = false): Parts {
  return new PartByPart(model, options, multipliesAnyway).run();
}

/** The same model with each function continued to the edge of its domain, where the text may give 0·∞. */
export function withLimits(model: Model, options: LoweringOptions): Model {
  const work = new Workspace(model, options);
  const limit = (form: Affine): Affine => (isLinear(form) ? form : respell(work.terms.unify(form), work));
  return {
    ...model,
    terms: work.terms.list,
    objective: model.objective && { ...model.objective, value: limit(model.objective.value) },
    constraints: model.constraints.map((item) =>
      item.kind === "comparison"
        ? { ...item, rows: item.rows.map((row) => ({ ...row, body: limit(row.body) })) }
        : item,
    ),
    expressions: model.expressions.map((item) => ({ ...item, entries: item.entries.map(limit) })),
  };
}
