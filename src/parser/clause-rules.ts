import type { ParserMethod, TokenType } from "chevrotain";
import { ExpressionRules } from "./expression-rules.js";
import { comparatorOf } from "./relations.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

/** The grammar of `for` clauses and their conditions. */
export abstract class ClauseRules extends ExpressionRules {
  protected readonly clause: ParserMethod<[], S.Clause> = this.RULE("clause", (): S.Clause => {
    const start = this.CONSUME(T.For);
    const loops = [this.SUBRULE(this.loop)];
    this.MANY(() => {
      this.OR([{ ALT: () => this.CONSUME(T.NextLoop) }, { ALT: () => this.CONSUME2(T.For) }]);
      loops.push(this.SUBRULE2(this.loop));
    });
    const condition = this.OPTION(() => (this.CONSUME(T.If), this.SUBRULE(this.condition)));
    return { loops, ...(condition && { condition }), span: this.since(start) };
  });

  private readonly loop = this.RULE("loop", (): S.Loop => {
    const index = this.name(this.CONSUME(T.Word));
    this.CONSUME(T.In);
    return { index, over: this.SUBRULE(this.range), span: this.extend(index, this.LA(0)) };
  });

  private readonly condition = this.RULE("condition", (): S.Condition => this.joined("or", T.Or, this.conjunction));

  private readonly conjunction = this.RULE("conjunction", (): S.Condition => this.joined("and", T.And, this.test));

  private readonly test = this.RULE("test", (): S.Condition => {
    const start = this.LA(1);
    this.descend();
    const test = this.OR<S.Condition>([
      { ALT: () => (this.CONSUME(T.Not), { kind: "not", operand: this.SUBRULE(this.test), span: this.since(start) }) },
      {
        ALT: () => {
          this.CONSUME(T.OpenCondition);
          const inner = this.SUBRULE(this.condition);
          this.CONSUME(T.CloseRound);
          return inner;
        },
      },
      { ALT: () => this.SUBRULE(this.comparison) },
    ]);
    this.depth -= 1;
    return test;
  });

  private readonly comparison = this.RULE("comparison", (): S.Condition => {
    const start = this.LA(1);
    const operands = [this.SUBRULE(this.expression)];
    const comparators: S.Comparator[] = [];
    const compare = (place: number): void => {
      const relation = this.consume(place, T.Relation);
      this.ACTION(() => comparators.push(comparatorOf(relation, this.report)));
      operands.push(this.subrule(place, this.expression));
    };
    compare(1);
    this.MANY(() => compare(2));
    return { kind: "compare", operands, comparators, span: this.since(start) };
  });

  private joined(kind: "and" | "or", word: TokenType, operand: () => S.Condition): S.Condition {
    const start = this.LA(1);
    const operands = [this.SUBRULE(operand)];
    this.MANY(() => (this.CONSUME(word), operands.push(this.SUBRULE2(operand))));
    return operands.length === 1 ? operands[0] : { kind, operands, span: this.since(start) };
  }
}
