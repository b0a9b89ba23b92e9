import { match } from "ts-pattern";
import type { Declaration, Name, Statement } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import type { Surroundings } from "./rewrite.js";
import { findSplits } from "./split.js";

/** They yield to anything else of the same name. */
export const BUILT_IN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["inf", Infinity],
]);

export function namesDefinedBy(statement: Statement): readonly Name[] {
  return match(statement)
    .with({ kind: "param" }, { kind: "var" }, ({ declarations }) => declarations.map(({ name }) => name))
    .with({ kind: "let" }, ({ name }) => [name])
    .with({ kind: "broken" }, ({ defines }) => defines)
    .otherwise(() => []);
}

export function declarationsOf(statement: Statement): readonly Declaration[] {
  return statement.kind === "param" || statement.kind === "var" ? statement.declarations : [];
}

/** Whether a name has a value here, as data, a declaration, a dimension or an index. */
export function hasValue(name: string, known: ReadonlySet<string>, around: Surroundings): boolean {
  return known.has(name) || around.indices.has(name) || BUILT_IN_CONSTANTS.has(name);
}

/** Up to two readings of a name as known names side by side. A known name has one reading: itself. */
export function readingsOf(
  name: string,
  known: ReadonlySet<string>,
  around: Surroundings,
  isCallee: boolean,
): string[][] {
  const accepts = (piece: string, isLast: boolean): boolean =>
    hasValue(piece, known, around) || (isLast && isCallee && FUNCTIONS.has(piece));
  if (accepts(name, true)) return [[name]];
  return FUNCTIONS.has(name) ? [] : findSplits(name, accepts);
}
