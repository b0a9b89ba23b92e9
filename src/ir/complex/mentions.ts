import type { Span } from "../../diagnostics/span.js";
import { expressionsOf, partsOf } from "../../parser/parts.js";
import type { Name, Statement, Subscript } from "../../parser/syntax.js";
import type { Shape } from "../values/value.js";

export function declaresComplex(statement: Statement): boolean {
  if (statement.kind === "param") return statement.declarations.some(({ isComplex }) => isComplex);
  const kinds = statement.kind === "var" ? statement.declarations.flatMap((item) => item.kinds) : [];
  return kinds.includes("complex") || kinds.includes("hermitian");
}

function hasUnit(node: Subscript): boolean {
  return node.kind === "imaginary" || partsOf(node).some(hasUnit);
}

/** Whether a model whose names are resolved has anything complex in its text or its data. */
export function isComplexModel(
  statements: readonly Statement[],
  parameters: ReadonlyMap<string, number | Shape>,
): boolean {
  const isComplex = (value: number | Shape): boolean => typeof value !== "number" && "im" in value;
  return (
    [...parameters.values()].some(isComplex) ||
    statements.some((line) => declaresComplex(line) || expressionsOf(line).some(hasUnit))
  );
}

/** The 2 of `2i` or `2j`, which is how other tools write an imaginary number. */
export function numberBefore({ name, span }: Name): Span | undefined {
  if (name !== "i" && name !== "j") return undefined;
  const before = span.source.text.slice(Math.max(0, span.start - 40), span.start);
  const digits = /(?<![\p{L}\d_.])\d*\.?\d+(e[-+]?\d+)?$/iu.exec(before)?.[0];
  return digits === undefined ? undefined : { ...span, start: span.start - digits.length, end: span.start };
}
