import type { Span } from "../../diagnostics/span.js";
import type { Expression, Factor, Statement, Subscript } from "../../parser/syntax.js";
import type { Shape } from "../values/value.js";

/** A reading that holds, but is probably not the writer's. The hint spells out both meanings. */
export interface Slip {
  readonly span: Span;
  readonly message: string;
  readonly hint: string;
}

/** The evidence at one place of a model. */
export interface Site {
  readonly statement: Statement;
  readonly indices: ReadonlySet<string>;
  /** At the first step of the clauses around. Undefined if it has a fault, or cannot be told from its parts. */
  shapeOf(node: Expression): Shape | undefined;
  hasVariables(node: Subscript): boolean;
  /** Whether a matrix of data has zeros off its diagonal. */
  isDiagonal(node: Expression): boolean;
  isKnown(name: string): boolean;
  isDimension(name: string): boolean;
}

/** Looks at two factors that are multiplied, and the one before them. */
export type PairRule = (left: Factor, right: Factor, site: Site, before: Factor | undefined) => Slip | undefined;

/** Whether nothing stands between two parts of the text. */
export function touch(left: { readonly span: Span }, right: { readonly span: Span }): boolean {
  return left.span.end === right.span.start;
}

/** 1 for a vector or a row, and 2 for a matrix. */
export function rankOf(shape: Shape | undefined): number | undefined {
  return shape && Number(shape.rows !== 1) + Number(shape.cols !== 1);
}
