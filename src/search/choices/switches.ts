import type { Span } from "../../diagnostics/span.js";
import { column, isLinear, subtract } from "../../ir/affine.js";
import type { Condition } from "../../ir/discrete.js";
import type { Affine, Comparison, Model, Row, Variable } from "../../ir/model.js";
import type { Implication } from "../propagation.js";

export interface Owner {
  readonly name: string;
  readonly span: Span;
}

/** A binary column, and the value at which it is meant. */
export type Literal = Pick<Implication, "switch" | "when">;

export function not({ switch: z, when }: Literal): Literal {
  return { switch: z, when: when === 1 ? 0 : 1 };
}

export function isBareColumn({ columns, weights, constant }: Affine): boolean {
  return columns.length === 1 && columns[0] >= 0 && weights[0] === 1 && constant === 0;
}

/** A condition on one variable, as bounds on it. */
export function asBounds({
  body,
  lower,
  upper,
}: Condition): { column: number; lower: number; upper: number } | undefined {
  if (body.columns.length !== 1 || body.columns[0] < 0) return undefined;
  const ends = [lower, upper].map((end) => (end - body.constant) / body.weights[0] + 0);
  if (body.weights[0] < 0) ends.reverse();
  return { column: body.columns[0], lower: ends[0], upper: ends[1] };
}

/** Collects the columns, rows and implications that stand for the choices of a model. */
export class Switchboard {
  size: number;
  readonly integers: Set<number> = new Set();
  readonly implications: (Implication & { readonly owner: Owner })[] = [];
  private readonly rows: Map<Owner, Row[]> = new Map();
  private bounds?: Owner;
  private readonly standIns: Map<Affine, number> = new Map();

  constructor(private readonly model: Model) {
    this.size = model.size;
  }

  addRow(owner: Owner, body: Affine, lower: number, upper: number): void {
    const rows = this.rows.get(owner) ?? [];
    this.rows.set(owner, rows);
    rows.push({ body, lower, upper, entry: rows.length });
  }

  /** A new whole number from 0 to `most`. */
  addInteger(owner: Owner, most: number = 1): number {
    this.addRow((this.bounds ??= { name: `${ADDED}.bounds`, span: owner.span }), column(this.size), 0, most);
    this.integers.add(this.size);
    return this.size++;
  }

  /** Where the literal holds, so does the condition. All but a bound on one variable goes through a stand-in for its body. */
  imply(owner: Owner, literal: Literal, condition: Condition): void {
    const { body, lower, upper } = condition;
    const bounds = asBounds(condition);
    if (bounds) return void this.implications.push({ ...literal, ...bounds, owner });
    if (lower === -Infinity && upper === Infinity) return;
    const isExact = isLinear(body) || (lower > -Infinity && upper < Infinity);
    let standIn = isExact ? this.standIns.get(body) : undefined;
    if (standIn === undefined) {
      const excess = subtract(body, column((standIn = this.size++)));
      this.addRow(
        owner,
        excess,
        isExact || lower > -Infinity ? 0 : -Infinity,
        isExact || upper < Infinity ? 0 : Infinity,
      );
      if (isExact) this.standIns.set(body, standIn);
    }
    this.implications.push({ ...literal, column: standIn, lower, upper, owner });
  }

  /** The model with the new columns and rows, and without its choices. */
  extended(): Model {
    const { model, size } = this;
    const constraints = [...this.rows].map(([{ name, span }, rows]): Comparison => ({
      kind: "comparison",
      name,
      span,
      role: "choice",
      layout: { lengths: [rows.length] },
      rows,
    }));
    const added: Variable[] =
      size > model.size
        ? [{ name: ADDED, layout: { lengths: [size - model.size] }, offset: model.size, span: constraints[0].span }]
        : [];
    return {
      ...model,
      size,
      variables: [...model.variables, ...added],
      constraints: [...model.constraints, ...constraints],
      discrete: undefined,
    };
  }
}

/** The variable that holds the new columns. */
export const ADDED = "_c";
