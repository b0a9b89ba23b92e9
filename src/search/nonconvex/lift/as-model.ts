import { column, combine, scale } from "../../../ir/affine.js";
import type { Affine, Comparison, Constraint, Model, Row, Term } from "../../../ir/model.js";
import { FormStore } from "../../../ir/store.js";
import type { Factored, FactoredRow } from "./builder.js";
import type { Lifted } from "./lift.js";

/** The variable that holds the new columns. */
export const ADDED = "_w";

/** Writes a lifted model in the IR again. The user's constraints keep their names and entries, and new rows come after them. */
export class ModelWriter {
  size: number;
  private readonly terms: Term[];
  private readonly replaced: Map<Row, Row[]> = new Map();
  private readonly added: Row[] = [];

  constructor(
    private readonly model: Model,
    private readonly lifted: Lifted,
  ) {
    this.size = lifted.size;
    this.terms = [...model.terms];
    for (const tie of lifted.ties) this.add(tie, 0, 0);
    lifted.variables.forEach(({ lower, isBinary }, k) =>
      this.add(column(model.size + k), lower, isBinary ? 1 : Infinity),
    );
  }

  variable(): Affine {
    return column(this.size++);
  }

  formOf({ terms, linear }: Factored): Affine {
    const columns = terms.map(({ term }) => column(~(this.terms.push(term) - 1)));
    return combine([linear, ...columns], [1, ...terms.map(({ weight }) => weight)]);
  }

  add(body: Affine, lower: number, upper: number): void {
    if (lower > -Infinity || upper < Infinity) this.added.push({ body, lower, upper, entry: this.added.length });
  }

  /** A row that stands for all or part of a lifted one. The square of a norm is scaled so that its dual is that of the norm. */
  replace({ source }: FactoredRow, body: Affine, lower: number, upper: number): void {
    if (!source) return this.add(body, lower, upper);
    const slope = (2 * Math.sqrt(upper < Infinity ? upper : lower)) / (source.rootWeight ?? NaN);
    const factor = Number.isFinite(1 / slope) ? 1 / slope : 1;
    const ends = [factor * lower, factor * upper];
    const row = {
      ...source.row,
      body: scale(body, factor),
      lower: ends[factor > 0 ? 0 : 1],
      upper: ends[factor > 0 ? 1 : 0],
    };
    this.replaced.set(source.row, [...(this.replaced.get(source.row) ?? []), row]);
  }

  /** `objective` is minimized. */
  finish(objective: Affine): Model {
    const { model, lifted, size, terms, added } = this;
    const { span } = model.objective ?? model.variables[0];
    const store = new FormStore();
    const own = new Set(lifted.memberships.values());
    const constraints = model.constraints.map((item): Constraint =>
      item.kind === "comparison"
        ? { ...item, rows: item.rows.flatMap((row) => this.replaced.get(row) ?? []) }
        : { ...item, members: store.addAll(lifted.cones[lifted.memberships.get(item) as number].members) },
    );
    const rows: Comparison = {
      kind: "comparison",
      name: "_lifted",
      span,
      role: "choice",
      layout: { lengths: [added.length] },
      rows: added,
    };
    const cones = lifted.cones.flatMap(({ cone, members }, c): Constraint[] =>
      own.has(c)
        ? []
        : [{ kind: "membership", name: `_cone${c + 1}`, span, role: "choice", cone, members: store.addAll(members) }],
    );
    return {
      ...model,
      size,
      terms,
      variables: [
        ...model.variables,
        ...(size > model.size
          ? [{ name: ADDED, layout: { lengths: [size - model.size] }, offset: model.size, span }]
          : []),
      ],
      objective: model.objective && {
        ...model.objective,
        value: scale(objective, model.objective.sense === "maximize" ? -1 : 1),
      },
      constraints: [...constraints, ...(added.length > 0 ? [rows] : []), ...cones],
    };
  }
}

/** The same model with nothing but quadratics and cones, as a file holds it. */
export function quadraticModel(model: Model, lifted: Lifted): Model {
  const writer = new ModelWriter(model, lifted);
  for (const row of lifted.rows) writer.replace(row, writer.formOf(row.body), row.lower, row.upper);
  const written = writer.finish(writer.formOf(lifted.objective));
  const columns = lifted.variables.flatMap(({ isBinary }, k) => (isBinary ? [model.size + k] : []));
  if (columns.length === 0) return written;
  return {
    ...written,
    discrete: [...(model.discrete ?? []), { kind: "integer", name: "integer", span: lifted.objectiveSpan, columns }],
  };
}
