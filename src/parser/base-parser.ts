import { EmbeddedActionsParser, type IToken, type TokenType } from "chevrotain";
import { LIMITS } from "../diagnostics/limits.js";
import { NOWHERE, type Span } from "../diagnostics/span.js";
import { nameOf, numberOf } from "./lexer.js";
import { LateLookahead } from "./late-lookahead.js";
import { Report, tooDeep } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";
import { checkNumber } from "./values.js";

/** Messages are written in faults.ts. All that is kept of Chevrotain's is the token that was due. */
const WHAT_WAS_DUE = {
  buildMismatchTokenMessage: ({ expected }: { expected: TokenType }): string => expected.name,
  buildNoViableAltMessage: (): string => T.StartsValue.name,
  buildEarlyExitMessage: (): string => T.StartsValue.name,
  buildNotAllInputParsedMessage: (): string => T.Boundary.name,
};

/**
 * What all rules share: the report, the limit on depth, leaves and spans. Chevrotain runs each rule once on
 * placeholders to record it, so whatever looks inside a result, or reports, is wrapped in ACTION.
 */
export abstract class BaseParser extends EmbeddedActionsParser {
  protected report: Report = new Report(NOWHERE.source);
  /** The brackets, signs and powers around the current token. */
  protected depth: number = 0;
  /** The greatest depth within the current factor. Each postfix operator pushes all of that one level down. */
  protected deepest: number = 0;

  constructor(validate: boolean) {
    const lookaheadStrategy = new LateLookahead({ maxLookahead: 1 });
    super(T.VOCABULARY, {
      maxLookahead: 1,
      lookaheadStrategy,
      skipValidations: !validate,
      errorMessageProvider: WHAT_WAS_DUE,
    });
  }

  protected descend(): void {
    this.reach((this.depth += 1));
  }

  protected reach(depth: number): void {
    if (this.RECORDING_PHASE) return;
    this.deepest = Math.max(this.deepest, depth);
    if (depth > LIMITS.nesting) throw tooDeep(this.LA(0));
  }

  protected number(token: IToken): S.NumberLiteral {
    const value = numberOf(token);
    if (!this.RECORDING_PHASE) checkNumber(token, value, this.report);
    return { kind: "number", value, span: this.since(token) };
  }

  protected name(token: IToken): S.Name {
    return { kind: "name", name: nameOf(token), span: this.since(token) };
  }

  protected text(token: IToken): S.Text {
    return { kind: "text", value: token.image.slice(1, -1), span: this.since(token) };
  }

  /** From a token to the last one read. */
  protected since(first: IToken): Span {
    return { source: this.report.source, start: first.startOffset, end: T.endOf(this.LA(0)) };
  }

  protected extend(node: { readonly span: Span }, last: IToken): Span {
    return this.RECORDING_PHASE ? NOWHERE : { source: node.span.source, start: node.span.start, end: T.endOf(last) };
  }
}
