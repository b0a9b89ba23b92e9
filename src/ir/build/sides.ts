import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Expression } from "../../parser/syntax.js";
import { hasVariables, type AnyValue } from "../complex/value.js";
import type { Operand, Value } from "../values/value.js";
import type { Frame } from "./clause.js";
import type { ExpressionCompiler } from "./expression.js";

/** One side of a comparison. Its text may have a variable that a weight of 0 took out of its value. */
export interface Side<Content = Value> extends Operand<Content> {
  readonly mentionsVariable?: () => boolean;
}

function isWrittenAsData({ value, mentionsVariable }: Side<AnyValue>): boolean {
  return !hasVariables(value) && !mentionsVariable?.();
}

/** Of two sides, the dual follows the right, unless only the left is written without variables. */
export function followsLeftSide(sides: readonly Side<AnyValue>[]): boolean {
  return sides.length === 2 && isWrittenAsData(sides[0]) && !isWrittenAsData(sides[1]);
}

/** The sides of a chain, of which one may list several expressions. */
export function compileSides(
  written: readonly (readonly Expression[])[],
  frame: Frame,
  compiler: ExpressionCompiler,
  hasVariable: (expression: Expression) => boolean,
  span: Span,
): (() => Side<AnyValue>)[][] {
  if (written.filter((side) => side.length > 1).length > 1) {
    const message = "only one side of a constraint may list several expressions";
    fail("shape-mismatch", span, message, "write separate constraints");
  }
  return written.map((side) =>
    side.map((node) => {
      const operand = compiler.anyOperand(node, frame);
      const mentionsVariable = (): boolean => hasVariable(node);
      return () => ({ value: operand().value, span: node.span, mentionsVariable });
    }),
  );
}
