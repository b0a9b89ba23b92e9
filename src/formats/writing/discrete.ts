import { isLinear } from "../../ir/affine.js";
import type { Alternative, Condition } from "../../ir/discrete.js";
import type { Model } from "../../ir/model.js";
import { isBound, isVariable } from "./checks.js";

/** One entry of a choice as MPS and LP files can hold it. */
export type FileChoice =
  | { readonly kind: "semicontinuous"; readonly column: number; readonly lower: number; readonly upper: number }
  | {
      readonly kind: "indicator";
      readonly column: number;
      readonly value: 0 | 1;
      readonly conditions: readonly Condition[];
    };

export function integersOf({ discrete = [] }: Model): number[] {
  return [...new Set(discrete.flatMap((item) => (item.kind === "integer" ? item.columns : [])))].sort((a, b) => a - b);
}

/** Tells, for one entry of a choice after another, what it is in a file, if it is anything. */
export function fileChoices(model: Model): (entry: readonly Alternative[]) => FileChoice | undefined {
  const [whole, binary, semicontinuous] = [new Set(integersOf(model)), new Set<number>(), new Set<number>()];
  for (const item of model.constraints) {
    for (const row of item.kind === "comparison" ? item.rows : [])
      if (
        item.kind === "comparison" &&
        isBound(item, row) &&
        isVariable(row.body) &&
        row.lower >= 0 &&
        row.upper <= 1 &&
        whole.has(row.body.columns[0])
      )
        binary.add(row.body.columns[0]);
  }
  return (entry) => {
    for (let k = 0; k < 2 && entry.length === 2; k++) {
      const [[{ body, lower: value, upper }, ...more], conditions] = [entry[k], entry[1 - k]];
      if (more.length > 0 || value !== upper || !isVariable(body)) continue;
      const [column, [other]] = [body.columns[0], conditions];
      if (
        binary.has(column) &&
        (value === 0 || value === 1) &&
        conditions.every((condition) => isLinear(condition.body))
      )
        return { kind: "indicator", column, value: value === 0 ? 1 : 0, conditions };
      const isOwn = conditions.length === 1 && isVariable(other.body) && other.body.columns[0] === column;
      if (value !== 0 || !isOwn || !(other.lower > 0) || semicontinuous.has(column)) continue;
      semicontinuous.add(column);
      return { kind: "semicontinuous", column, lower: other.lower, upper: other.upper };
    }
    return undefined;
  };
}
