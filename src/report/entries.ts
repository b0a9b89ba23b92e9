import type { AnyConstraintResult, AnyResult, Complex, Labels, Shaped } from "../types.js";

/** A named scalar, vector or matrix of a result, as a flat list. */
export interface Entries {
  readonly name: string;
  /** `[]`, `[n]` or `[rows, columns]`. */
  readonly shape: readonly number[];
  readonly values: readonly (number | null)[];
  /** Of a complex value, whose real part is `values`. */
  readonly imaginary?: readonly (number | null)[];
  /** For each axis, the label of entry `k`, or else its index from 1. */
  keysOf(k: number): string[];
}

type Reported = Shaped<number | null> | Complex<number | null>;

function isComplex(value: Reported): value is Complex<number | null> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function realPartOf(value: Reported): Shaped<number | null> {
  return isComplex(value) ? value.re : value;
}

export function entriesOf(name: string, value: Reported, labels?: Labels, indices?: number[][]): Entries {
  if (isComplex(value)) return { ...entriesOf(name, value.re, labels, indices), imaginary: [value.im].flat(2) };
  const shape = !Array.isArray(value) ? [] : Array.isArray(value[0]) ? [value.length, value[0].length] : [value.length];
  const axes = [labels?.rows, labels?.columns].map((own, axis) => (own?.length === shape[axis] ? own : undefined));
  const keyOf = (place: number, axis: number): string =>
    axes[axis]?.[place] ?? (axis === 0 ? indices?.[place]?.join(",") : undefined) ?? String(place + 1);
  const keysOf = (k: number): string[] =>
    (shape.length === 2 ? [Math.floor(k / shape[1]), k % shape[1]] : shape.map(() => k)).map(keyOf);
  return { name, shape, values: [value].flat(2), keysOf };
}

/** Real items only: a complex `w` becomes `real(w)` and `imag(w)`. */
export function inParts<Item extends Entries>(items: readonly Item[]): Item[] {
  return items.flatMap(({ imaginary, ...item }) =>
    imaginary
      ? [
          { ...item, name: `real(${item.name})` },
          { ...item, name: `imag(${item.name})`, values: imaginary },
        ]
      : [item],
  ) as Item[];
}

/** Such as `t`, `x[2]` and `w[AAPL]`. */
export function entryName({ name, shape, keysOf }: Entries, k: number): string {
  return shape.length === 0 ? name : `${name}[${keysOf(k).join(",")}]`;
}

function labelsFor({ labels = {} }: AnyResult, name: string): Labels | undefined {
  return Object.hasOwn(labels, name) ? labels[name] : undefined;
}

export function listEntries(result: AnyResult, field: "variables" | "expressions" | "ray"): Entries[] {
  return Object.entries(result[field] ?? {}).map(([name, value]) => entriesOf(name, value, labelsFor(result, name)));
}

/** The values are the duals. A cone or a matrix inequality has one slack, which stands beside each of its duals. */
export interface ConstraintEntries extends Entries {
  readonly slacks: readonly (number | null)[];
}

/** Its dual has rows, and its slack has none. */
export function isMatrixInequality({ dual, slack }: AnyConstraintResult): boolean {
  const hasRows = (value: Shaped<number | null>): boolean => Array.isArray(value) && Array.isArray(value[0]);
  return hasRows(realPartOf(dual)) && !hasRows(slack);
}

/** The matrices of a clause, which may differ in order. An entry has the keys of its step, its row and its column. */
function withEachMatrix(
  entries: Entries,
  duals: readonly (number | null)[][],
  slacks: readonly (number | null)[],
): ConstraintEntries {
  const places = duals.flatMap((dual, step) => dual.map((_, place) => [step, place]));
  const keysOf = (k: number): string[] => {
    const [step, place] = places[k];
    const order = Math.sqrt(duals[step].length);
    return [entries.keysOf(step * entries.shape[1])[0], `${Math.floor(place / order) + 1},${(place % order) + 1}`];
  };
  return { ...entries, keysOf, slacks: places.map(([step]) => slacks[step]) };
}

export function listConstraints(result: AnyResult): ConstraintEntries[] {
  const describe = ([name, { dual, slack, indices }]: [string, AnyConstraintResult]): ConstraintEntries => {
    // Labels under a name that a constraint shares with a value belong to the value.
    const isShared = Object.hasOwn(result.variables, name) || Object.hasOwn(result.expressions, name);
    const entries = entriesOf(name, dual, isShared ? undefined : labelsFor(result, name), indices);
    if (!Array.isArray(slack)) return { ...entries, slacks: entries.values.map(() => slack) };
    return isMatrixInequality({ dual, slack })
      ? withEachMatrix(entries, realPartOf(dual) as (number | null)[][], slack as (number | null)[])
      : { ...entries, slacks: slack.flat() };
  };
  return Object.entries(result.constraints).map(describe);
}
