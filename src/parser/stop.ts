import type { TokenType } from "chevrotain";
import { excerpt } from "../diagnostics/span.js";
import type { Report } from "./report.js";
import type * as T from "./tokens.js";

/** Where a statement stopped making sense. */
export interface Stop {
  readonly tokens: readonly T.Token[];
  readonly place: number;
  /** Undefined at the end of the statement. */
  readonly token: T.Token | undefined;
  readonly previous: T.Token | undefined;
  /** The token, or the one before it at the end of the statement. */
  readonly where: T.Token;
  /** The innermost bracket that is open. */
  readonly opener: T.Token | undefined;
  readonly report: Report;
  wanted(type: TokenType): boolean;
  startsWith(type: TokenType): boolean;
}

export const CLAUSE_FORM = "write for i in 1..n, j in 1..n if i < j";

export function quote({ report }: Stop, token: T.Token): string {
  return `"${excerpt(report.span(token))}"`;
}
