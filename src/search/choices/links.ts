import type { Box, LinearRow } from "../box.js";
import type { Implication } from "../propagation.js";

export interface Links<Item> {
  readonly rows: LinearRow[];
  /** The implications that the rows do not enforce, for want of a bound. */
  readonly unlinked: Item[];
}

/**
 * Each side of an implication as a row, x ≤ own + (bound − own)·(switch is off), with the bound that the box gives.
 * No constant is guessed: without a bound there is no row.
 */
export function linkRows<Item extends Implication>(implications: readonly Item[], box: Box): Links<Item> {
  const links: Links<Item> = { rows: [], unlinked: [] };
  for (const item of implications) {
    const { switch: z, when, column } = item;
    let isLinked = true;
    for (const sign of [1, -1]) {
      const [own, bound] = sign > 0 ? [item.upper, box.upper[column]] : [-item.lower, -box.lower[column]];
      if (own === Infinity || bound <= own) {
        // The box may owe this bound to the implication itself, so it is stated.
        if (bound <= own && own < Infinity)
          links.rows.push({ columns: [column], weights: [sign], lower: -Infinity, upper: own });
      } else if (bound === Infinity) isLinked &&= box.lower[z] === box.upper[z] && box.lower[z] !== when;
      else {
        const [weight, upper] = when === 1 ? [bound - own, bound] : [own - bound, own];
        const [columns, weights] =
          column === z
            ? [[z], [sign + weight]]
            : column < z
              ? [
                  [column, z],
                  [sign, weight],
                ]
              : [
                  [z, column],
                  [weight, sign],
                ];
        links.rows.push({ columns, weights, lower: -Infinity, upper });
      }
    }
    if (!isLinked) links.unlinked.push(item);
  }
  return links;
}
