import type { IOrAlt, IToken, ParserMethod, TokenType } from "chevrotain";
import { BaseParser } from "./base-parser.js";
import { orderOf } from "./lexer.js";
import { Fault } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";
import { checkIndex, checkNeighbours, factorAfter, literalOf, namedOrder, notation, type Row } from "./values.js";

const OPERATORS = new Map<TokenType, S.ProductOperator>([
  [T.Times, "*"],
  [T.Divide, "/"],
  [T.DotTimes, ".*"],
  [T.DotDivide, "./"],
]);

/** The grammar of expressions. */
export abstract class ExpressionRules extends BaseParser {
  protected abstract readonly clause: ParserMethod<[], S.Clause>;

  protected readonly expression = this.RULE("expression", (): S.Expression => {
    const start = this.LA(1);
    const first = this.SUBRULE(this.term);
    const terms: { sign: 1 | -1; value: S.Expression }[] = [{ sign: 1, value: first }];
    this.MANY(() => {
      const sign = this.CONSUME(T.Sign).tokenType === T.Minus ? -1 : 1;
      terms.push({ sign, value: this.SUBRULE2(this.term) });
    });
    return terms.length === 1 ? first : { kind: "sum", terms, span: this.since(start) };
  });

  private readonly term = this.RULE("term", (): S.Expression => {
    const signs = this.signs(1);
    const start = this.LA(1);
    const first = this.SUBRULE(this.factor);
    const factors: S.Factor[] = [{ operator: "*", value: first }];
    this.MANY(() => {
      let operator: S.ProductOperator = "beside";
      let inner: IToken[] = [];
      this.OPTION(() => {
        operator = OPERATORS.get(this.CONSUME(T.Multiplier).tokenType) ?? "*";
        inner = this.signs(2);
      });
      const value = this.negate(inner, this.SUBRULE2(this.factor));
      this.ACTION(() => factors.push(factorAfter(factors[factors.length - 1].value, operator, value)));
    });
    if (factors.length === 1) return this.negate(signs, first);
    this.ACTION(() => checkNeighbours(factors, this.report));
    return this.negate(signs, { kind: "product", factors, span: this.since(start) });
  });

  private readonly factor = this.RULE("factor", (): S.Expression => {
    const around = this.deepest;
    this.deepest = this.depth;
    let value = this.SUBRULE(this.primary);
    this.MANY(() => {
      this.reach(this.deepest + 1);
      value = this.OR([
        { ALT: () => this.SUBRULE(this.index, { ARGS: [value] }) },
        { ALT: () => this.SUBRULE(this.power, { ARGS: [value] }) },
        { ALT: () => ({ kind: "transpose", operand: value, span: this.extend(value, this.CONSUME(T.Prime)) }) },
      ]);
    });
    this.deepest = Math.max(around, this.deepest);
    return value;
  });

  private readonly power = this.RULE("power", (base: S.Expression): S.Expression => {
    const operator = this.LA(1).image === ".^" ? ".^" : "^";
    this.descend();
    const exponent = this.OR<S.Expression>([
      { ALT: () => (this.CONSUME(T.Caret), this.SUBRULE(this.exponent)) },
      { ALT: () => this.number(this.CONSUME(T.Superscript)) },
    ]);
    this.depth -= 1;
    return { kind: "power", operator, base, exponent, span: this.extend(base, this.LA(0)) };
  });

  /** An exponent takes no prime, so `x.^2'y` transposes the whole power. */
  private readonly exponent = this.RULE("exponent", (): S.Expression => {
    const signs = this.signs(1);
    let value = this.SUBRULE(this.primary);
    this.MANY(() => {
      this.reach(this.deepest + 1);
      value = this.SUBRULE(this.index, { ARGS: [value] });
    });
    this.OPTION(() => (value = this.SUBRULE(this.power, { ARGS: [value] })));
    return this.negate(signs, value);
  });

  protected readonly index = this.RULE("index", (target: S.Expression): S.Expression => {
    const opener = this.CONSUME(T.OpenIndex) as T.Token;
    this.ACTION(() => checkIndex(target, opener));
    const subscripts: S.Subscript[] = [];
    this.descend();
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () =>
        subscripts.push(
          this.OR<S.Subscript>([
            { ALT: () => this.SUBRULE(this.range) },
            { ALT: () => ({ kind: "everything", span: this.since(this.CONSUME(T.Colon)) }) },
          ]),
        ),
    });
    this.depth -= 1;
    return { kind: "indexing", target, subscripts, span: this.extend(target, this.CONSUME(T.CloseSquare)) };
  });

  protected readonly range = this.RULE("range", (): S.Range | S.Expression => {
    const start = this.LA(1);
    const from = this.SUBRULE(this.expression);
    const to = this.OPTION(() => (this.CONSUME(T.Dots), this.SUBRULE2(this.expression)));
    return to ? { kind: "range", from, to, span: this.since(start) } : from;
  });

  private readonly primaries: IOrAlt<S.Expression>[] = [
    { ALT: () => this.number(this.CONSUME(T.Numeral)) },
    { ALT: () => this.text(this.CONSUME(T.Quoted)) },
    { ALT: () => this.SUBRULE(this.call) },
    { ALT: () => this.SUBRULE(this.group) },
    { ALT: () => this.SUBRULE(this.norm) },
    { ALT: () => this.SUBRULE(this.absolute) },
    { ALT: () => this.SUBRULE(this.inner) },
    { ALT: () => this.SUBRULE(this.literal) },
  ];

  private readonly primary = this.RULE("primary", (): S.Expression => this.OR(this.primaries));

  private readonly call = this.RULE("nameOrCall", (): S.Expression => {
    const callee = this.name(this.CONSUME(T.Word));
    const call = this.OPTION((): S.Expression => {
      const opener = this.CONSUME(T.OpenRound);
      const args: S.Expression[] = [];
      this.descend();
      this.MANY_SEP({ SEP: T.Comma, DEF: () => args.push(this.SUBRULE(this.expression)) });
      const axis = this.OPTION3(() => (this.CONSUME(T.Axis), this.CONSUME(T.Assign), this.SUBRULE2(this.expression)));
      const clause = this.OPTION2(() => this.SUBRULE(this.clause));
      this.depth -= 1;
      const span = this.extend(callee, this.CONSUME(T.CloseRound));
      this.ACTION(() => this.checkElement(args.length, clause));
      const order = this.ACTION(() => (axis ? undefined : namedOrder(callee, args)));
      if (order) return { kind: "norm", operand: args[0], order, span };
      return {
        kind: "call",
        callee,
        args,
        ...(axis && { axis }),
        ...(clause && { clause }),
        brackets: this.since(opener),
        span,
      };
    });
    return call ?? callee;
  });

  private readonly group = this.RULE("group", (): S.Expression => {
    const opener = this.CONSUME(T.OpenRound);
    this.descend();
    const inner = this.SUBRULE(this.expression);
    this.depth -= 1;
    this.CONSUME(T.CloseRound);
    return { kind: "group", inner, span: this.since(opener) };
  });

  private readonly norm = this.RULE("norm", (): S.Expression => {
    const opener = this.CONSUME(T.OpenNorm);
    this.descend();
    const operand = this.SUBRULE(this.expression);
    this.depth -= 1;
    const order = orderOf(this.CONSUME(T.CloseNorm)) ?? 2;
    return { kind: "norm", operand, order, span: this.since(opener) };
  });

  private readonly absolute = this.RULE("absolute", (): S.Expression => {
    const opener = this.CONSUME(T.OpenAbs);
    this.descend();
    const operand = this.SUBRULE(this.expression);
    this.depth -= 1;
    this.CONSUME(T.CloseAbs);
    return notation("abs", [operand], this.since(opener));
  });

  private readonly inner = this.RULE("inner", (): S.Expression => {
    const opener = this.CONSUME(T.OpenAngle);
    this.descend();
    const left = this.SUBRULE(this.expression);
    this.CONSUME(T.Comma);
    const right = this.SUBRULE2(this.expression);
    this.depth -= 1;
    this.CONSUME(T.CloseAngle);
    return notation("dot", [left, right], this.since(opener));
  });

  private readonly literal = this.RULE("literal", (): S.Expression => {
    const opener = this.CONSUME(T.OpenSquare) as T.Token;
    const rows: Row[] = [];
    this.descend();
    this.OPTION(() => rows.push(this.SUBRULE(this.row)));
    this.MANY(() => {
      this.OR([{ ALT: () => this.CONSUME(T.Semicolon) }, { ALT: () => this.CONSUME(T.NextRow) }]);
      this.OPTION2(() => rows.push(this.SUBRULE2(this.row)));
    });
    const clause = this.OPTION3(() => this.SUBRULE(this.clause));
    this.depth -= 1;
    this.CONSUME(T.CloseSquare);
    return this.ACTION(() => {
      const span = this.since(opener);
      if (!clause) return literalOf(rows, opener, span, this.report);
      this.checkElement(rows.length === 1 ? rows[0].items.length : 0, clause);
      return { kind: "comprehension", element: rows[0].items[0], clause, span };
    });
  });

  private readonly itemSeparators: IOrAlt<IToken>[] = [
    { ALT: () => this.CONSUME(T.Comma) },
    { ALT: () => this.CONSUME(T.NextItem) },
  ];

  private readonly row = this.RULE("row", (): Row => {
    const items = [this.SUBRULE(this.expression)];
    let commas = 0;
    this.MANY(() => {
      if (this.OR(this.itemSeparators).tokenType === T.Comma) commas += 1;
      items.push(this.SUBRULE2(this.expression));
    });
    return { items, commas };
  });

  /** Reads leading signs, and goes one level down for each until `negate` is given them. */
  private signs(place: number): IToken[] {
    const signs: IToken[] = [];
    this.many(place, () => {
      signs.push(this.consume(place, T.Sign));
      this.descend();
    });
    return signs;
  }

  private negate(signs: readonly IToken[], value: S.Expression): S.Expression {
    this.depth -= signs.length;
    let operand = value;
    for (let place = signs.length - 1; place >= 0; place--) {
      if (signs[place].tokenType === T.Minus) operand = { kind: "negation", operand, span: this.since(signs[place]) };
    }
    return operand;
  }

  private checkElement(count: number, clause: S.Clause | undefined): void {
    if (!clause || count === 1) return;
    throw new Fault(
      "bad-clause",
      clause.span,
      '"for" needs exactly one expression before it',
      "write sum(x[i] for i in 1..n)",
    );
  }
}
