import { EOF, type IToken } from "chevrotain";
import { excerpt, type Span } from "../diagnostics/span.js";
import { ClauseRules } from "./clause-rules.js";
import { chainOf, type Members, membershipOf } from "./relations.js";
import { Fault } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

/** The grammar of what a constraint asks for: a chain of relations, an interval or a set. */
export abstract class ClaimRules extends ClauseRules {
  protected readonly alternative = this.RULE("alternative", (): S.Alternative => {
    const subject = this.SUBRULE(this.expression);
    this.ACTION(() => this.expectClaim(subject));
    return this.SUBRULE(this.claim, { ARGS: [[subject]] });
  });

  protected readonly bracketed = this.RULE("bracketed", (): S.Alternative => {
    this.CONSUME(T.OpenCondition);
    const inner = this.SUBRULE(this.alternative);
    this.CONSUME(T.CloseRound);
    return inner;
  });

  protected readonly claim = this.RULE("claim", (subjects: readonly S.Expression[]) => {
    const span = (): Span => this.extend(subjects[0], this.LA(0));
    return this.OR<S.Alternative>([
      {
        ALT: () => {
          const sides = [subjects];
          const tokens: IToken[] = [];
          this.AT_LEAST_ONE(() => (tokens.push(this.CONSUME(T.Relation)), sides.push([this.SUBRULE(this.expression)])));
          return this.ACTION(() => chainOf(sides, tokens, span(), this.report));
        },
      },
      {
        ALT: () => {
          const members = this.SUBRULE(this.members);
          return this.ACTION(() => membershipOf(subjects, members, span()));
        },
      },
    ]);
  });

  protected readonly members = this.RULE("members", (): Members => {
    this.CONSUME(T.Within);
    return this.OR<Members>([
      {
        ALT: () => {
          this.CONSUME(T.OpenInterval);
          const lower = this.SUBRULE(this.expression);
          this.CONSUME(T.Comma);
          const upper = this.SUBRULE2(this.expression);
          this.CONSUME(T.CloseSquare);
          return { lower, upper };
        },
      },
      {
        ALT: () => {
          const values: (S.Expression | S.Range)[] = [];
          this.CONSUME(T.OpenBrace);
          this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => values.push(this.SUBRULE(this.range)) });
          this.CONSUME(T.CloseBrace);
          return { values };
        },
      },
    ]);
  });

  protected isAtClaim(): boolean {
    return T.is(this.LA(1), T.Relation) || T.is(this.LA(1), T.Within);
  }

  private expectClaim({ span }: S.Expression): void {
    if (!this.isAtBoundary() && !T.is(this.LA(1), T.For) && !T.is(this.LA(1), T.Or)) return;
    const hint = "write each alternative in full, as in x == 0 or x == 1, or write x in {0, 1}";
    throw new Fault("missing-relation", span, `a relation is missing: ${excerpt(span)} is not a constraint`, hint);
  }

  protected isAtBoundary(): boolean {
    return this.LA(1).tokenType === EOF || T.is(this.LA(1), T.Boundary);
  }
}
