import { scale, ZERO } from "../affine.js";
import type { Affine, NamedExpression, Part, Variable } from "../model.js";

/** The name and the `part` of a real item that holds one part of a complex one. */
export function asPart(of: string, kind: Part["kind"]): { readonly name: string; readonly part: Part } {
  return { name: `${kind === "real" ? "real" : "imag"}(${of})`, part: { of, kind } };
}

/** The items as they were declared: each complex one once, under its own name, with the layout of its real part. */
export function asDeclared<Item extends Variable | NamedExpression>(items: readonly Item[]): Item[] {
  return items.flatMap((item) =>
    !item.part ? [item] : item.part.kind === "real" ? [{ ...item, name: item.part.of }] : [],
  );
}

/** A skew-symmetric matrix, row by row, from its entries above the diagonal. */
export function skewMatrix<Entry>(
  order: number,
  above: readonly Entry[],
  zero: Entry,
  negate: (entry: Entry) => Entry,
): Entry[] {
  const entries = new Array<Entry>(order * order).fill(zero);
  for (let i = 0, k = 0; i < order; i++) {
    for (let j = i + 1; j < order; j++, k++) {
      entries[i * order + j] = above[k];
      entries[j * order + i] = negate(above[k]);
    }
  }
  return entries;
}

export function skewForms(order: number, above: readonly Affine[]): Affine[] {
  return skewMatrix(order, above, ZERO, (form) => scale(form, -1));
}
