import { EOF, isRecognitionException, type IToken } from "chevrotain";
import { NOWHERE } from "../diagnostics/span.js";
import { type Bounded, declarationOf, definedNames, variablesOf } from "./declarations.js";
import { ClaimRules } from "./claim-rules.js";
import { explain } from "./faults.js";
import { checkList, missingRelation, warnOfSharedBounds } from "./relations.js";
import { Fault, Report, tooDeep } from "./report.js";
import type * as S from "./syntax.js";
import * as T from "./tokens.js";

const ATTEMPTS = new Map([
  [T.Param, "param"],
  [T.Data, "data"],
  [T.Var, "var"],
  [T.Let, "let"],
  [T.Sense, "objective"],
] as const);

/** The grammar of statements, and recovery: after a fault, parsing resumes at the next boundary. */
export class Grammar extends ClaimRules {
  private statements: S.Statement[] = [];
  private interactive: boolean = false;

  constructor(validate: boolean) {
    super(validate);
    this.performSelfAnalysis();
  }

  readModel(tokens: T.Token[], interactive: boolean, report: Report): S.Statement[] {
    const statements: S.Statement[] = [];
    [this.input, this.report, this.statements, this.interactive] = [tokens, report, statements, interactive];
    this.model();
    this.release();
    return statements;
  }

  /** The expression is undefined if it has a fault. */
  readExpression(tokens: T.Token[], report: Report): S.Expression | undefined {
    [this.input, this.report] = [tokens, report];
    const expression = this.value();
    this.release();
    return expression;
  }

  /** The parser is kept for the next text, and must not keep this one alive. */
  private release(): void {
    [this.input, this.report, this.statements] = [[], new Report(NOWHERE.source), []];
  }

  private readonly model = this.RULE("model", (): void => {
    this.statementAt(1);
    this.MANY(() => {
      this.OR([
        { ALT: () => this.CONSUME(T.NextStatement) },
        { ALT: () => this.statements.push({ kind: "subject-to", span: this.since(this.CONSUME(T.SubjectTo)) }) },
      ]);
      this.statementAt(2);
    });
  });

  private readonly statement = this.RULE("statement", (): S.Statement[] =>
    this.OR<S.Statement[]>([
      { ALT: () => [this.SUBRULE(this.param)] },
      { ALT: () => [this.SUBRULE(this.data)] },
      { ALT: () => [this.SUBRULE(this.var)] },
      { ALT: () => this.SUBRULE(this.let) },
      { ALT: () => [this.SUBRULE(this.objective)] },
      { ALT: () => [{ kind: "nonconvex", span: this.since(this.CONSUME(T.Nonconvex)) }] },
      { ALT: () => [this.SUBRULE(this.constraint)] },
    ]),
  );

  private readonly param = this.RULE("param", (): S.Statement => {
    const keyword = this.CONSUME(T.Param);
    const declarations = [this.SUBRULE(this.parameter)];
    this.MANY(() => (this.CONSUME(T.Comma), declarations.push(this.SUBRULE2(this.parameter))));
    return { kind: "param", declarations, span: this.since(keyword) };
  });

  private readonly parameter = this.RULE("parameter", (): S.ParamDeclaration => {
    const name = this.name(this.CONSUME(T.Word));
    const shaped = this.OPTION(() => this.SUBRULE(this.index, { ARGS: [name] }));
    const complex = this.OPTION3(() => (this.CONSUME(T.Complex), { isComplex: true }));
    const origin = this.OPTION2(() =>
      this.OR<Pick<S.ParamDeclaration, "value" | "file">>([
        { ALT: () => (this.CONSUME(T.Equals), { value: this.SUBRULE(this.expression) }) },
        { ALT: () => (this.CONSUME(T.From), { file: this.text(this.CONSUME(T.Quoted)) }) },
      ]),
    );
    return this.ACTION(() => ({
      ...declarationOf(shaped ?? name, 3),
      ...complex,
      ...origin,
      span: this.extend(name, this.LA(0)),
    }));
  });

  private readonly data = this.RULE("data", (): S.Statement => {
    const keyword = this.CONSUME(T.Data);
    return { kind: "data", file: this.text(this.CONSUME(T.Quoted)), span: this.since(keyword) };
  });

  private readonly var = this.RULE("var", (): S.Statement => {
    const keyword = this.CONSUME(T.Var);
    const items = [this.SUBRULE(this.variable)];
    this.MANY(() => (this.CONSUME(T.Comma), items.push(this.SUBRULE2(this.variable))));
    return this.ACTION(() => (this.expectBoundary(), variablesOf(items, this.since(keyword), this.report)));
  });

  private readonly variable = this.RULE("variable", (): Bounded => {
    const start = this.LA(1);
    const sides = [this.SUBRULE(this.expression)];
    const relations: IToken[] = [];
    const kinds: S.Name[] = [];
    this.MANY(() => (relations.push(this.CONSUME(T.Relation)), sides.push(this.SUBRULE2(this.expression))));
    const members = this.OPTION(() => this.SUBRULE(this.members));
    this.MANY2(() => kinds.push(this.name(this.CONSUME(T.Kind))));
    return { sides, relations, members, kinds, span: this.since(start) };
  });

  private readonly let = this.RULE("let", (): S.Statement[] => {
    const keyword = this.CONSUME(T.Let);
    const definitions = [this.SUBRULE(this.definition, { ARGS: [keyword] })];
    this.MANY(() => (this.CONSUME(T.Comma), definitions.push(this.SUBRULE2(this.definition, { ARGS: [this.LA(1)] }))));
    return definitions;
  });

  private readonly definition = this.RULE("definition", (start: IToken): S.Statement => {
    const name = this.name(this.CONSUME(T.Word));
    this.CONSUME(T.Equals);
    const value = this.SUBRULE(this.expression);
    return this.ACTION(() => ({ kind: "let", name, value, span: this.since(start) }));
  });

  private readonly objective = this.RULE("objective", (): S.Statement => {
    const keyword = this.CONSUME(T.Sense);
    const sense = /^min/i.test(keyword.image) ? "minimize" : "maximize";
    return { kind: "objective", sense, value: this.SUBRULE(this.expression), span: this.since(keyword) };
  });

  private readonly constraint = this.RULE("constraint", (): S.Statement => {
    const start = this.LA(1);
    const name = this.OPTION(() => {
      const label = this.name(this.CONSUME(T.Label));
      this.CONSUME(T.Colon);
      return label;
    });
    const subjects: S.Expression[] = [];
    const first = this.OR<S.Alternative | undefined>([
      { ALT: () => this.SUBRULE(this.bracketed) },
      {
        ALT: () => {
          subjects.push(this.SUBRULE(this.expression));
          this.MANY(() => (this.CONSUME(T.Comma), subjects.push(this.SUBRULE2(this.expression))));
          return this.RECORDING_PHASE || this.isAtClaim() ? this.SUBRULE(this.claim, { ARGS: [subjects] }) : undefined;
        },
      },
    ]);
    if (!first) return this.bareExpression(subjects, name);
    const alternatives = [first];
    this.MANY2(() => {
      this.CONSUME(T.Or);
      alternatives.push(
        this.OR2([{ ALT: () => this.SUBRULE2(this.bracketed) }, { ALT: () => this.SUBRULE(this.alternative) }]),
      );
    });
    const clause = this.OPTION2(() => this.SUBRULE(this.clause));
    return this.ACTION(() => {
      if (subjects.length > 0) checkList(subjects);
      return {
        kind: "constraint",
        ...(name && { name }),
        ...(alternatives.length === 1 ? alternatives[0] : { form: "or", alternatives }),
        ...(clause && { clause }),
        span: this.since(start),
      };
    });
  });

  /** The entry for a lone expression. */
  private readonly value = this.RULE("value", (): S.Expression | undefined =>
    this.attempt(() => this.SUBRULE(this.expression)),
  );

  private bareExpression(values: readonly S.Expression[], name: S.Name | undefined): S.Statement {
    if (!T.is(this.LA(1), T.For)) this.expectBoundary();
    const span = this.extend(values[0], this.LA(0));
    const isAlone = values.length === 1 && !name && this.isAtBoundary();
    if (this.interactive && isAlone) return { kind: "expression", value: values[0], span };
    throw missingRelation(span, this.statements.at(-1));
  }

  private statementAt(place: number): void {
    const from = this.position;
    const read = this.attempt(() => this.option(place, () => this.subrule(place, this.statement)) ?? []);
    this.ACTION(() => {
      if (read) read.forEach((statement) => this.keep(statement));
      else this.keep(this.broken(this.tokensSince(from)));
    });
  }

  private keep(statement: S.Statement): void {
    const previous = this.statements.at(-1);
    if (previous?.kind === "constraint" && statement.kind === "constraint")
      warnOfSharedBounds(previous, statement, this.report);
    this.statements.push(statement);
  }

  private broken(tokens: readonly T.Token[]): S.BrokenStatement {
    const attempt = ATTEMPTS.get(tokens[0].tokenType) ?? "constraint";
    const defines =
      attempt === "param" || attempt === "var" || attempt === "let" ? definedNames(tokens, this.report) : [];
    const span = this.since(tokens[0]);
    this.report.dropWarnings(span);
    return { kind: "broken", attempt, defines, span };
  }

  /** Reads as far as the next boundary, whatever happens. The result is undefined if there was any fault. */
  private attempt<Result>(read: () => Result): Result | undefined {
    if (this.RECORDING_PHASE) return read();
    const [from, faults] = [this.position, this.report.faults];
    [this.depth, this.deepest] = [0, 0];
    try {
      const result = read();
      this.expectBoundary();
      return this.report.faults === faults ? result : undefined;
    } catch (thrown) {
      this.recover(thrown, from);
      return undefined;
    }
  }

  private recover(thrown: unknown, from: number): void {
    const [stop, last] = [this.position - from, this.LA(0)];
    while (!this.isAtBoundary()) this.SKIP_TOKEN();
    if (thrown instanceof Error && isRecognitionException(thrown)) {
      this.report.fault(explain(this.tokensSince(from), stop, thrown.message, this.report));
    } else if (thrown instanceof Fault) this.report.fault(thrown);
    else if (isStackOverflow(thrown)) this.report.fault(tooDeep(last));
    else throw thrown;
    // Chevrotain would otherwise keep every exception.
    this.errors = [];
    if (this.report.isFull) while (this.LA(1).tokenType !== EOF) this.SKIP_TOKEN();
  }

  /** Fails as a missing token does, and otherwise leaves the boundary unread. */
  private expectBoundary(): void {
    if (!this.isAtBoundary()) this.CONSUME(T.Boundary);
  }

  /** How many tokens have been read. Chevrotain's types leave the field out. */
  private get position(): number {
    return (this as unknown as { currIdx: number }).currIdx + 1;
  }

  private tokensSince(from: number): T.Token[] {
    return this.input.slice(from, this.position) as T.Token[];
  }
}

/** An engine with a small stack may run out before the limit on nesting is met. Firefox has its own name for that. */
function isStackOverflow(thrown: unknown): boolean {
  return thrown instanceof RangeError || (thrown instanceof Error && thrown.name === "InternalError");
}
