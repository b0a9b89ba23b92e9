import { match } from "ts-pattern";
import { error, fail, isError, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Name, ParamDeclaration, Statement } from "../../parser/syntax.js";
import { joinLists } from "../affine.js";
import { Remainders, withRemainders } from "../rounding.js";
import { topFrame } from "./clause.js";
import { DataBinder, type DataSources, type Given } from "../data/binding.js";
import { domainsOf } from "./domains.js";
import { entryByEntryWarnings } from "./entry-by-entry.js";
import { ExpressionCompiler } from "./expression.js";
import { countColumns } from "../layout.js";
import type { Model, NamedExpression } from "../model.js";
import { namesDefinedBy } from "../names/known.js";
import type { ResolvedProgram } from "../names/resolve.js";
import type { Reach } from "../revision/dependence.js";
import { markRevision } from "../revision/lineage.js";
import { Steps, type Subject } from "../revision/steps.js";
import { abandon, Scope } from "./scope.js";
import { findSlips, type Slips } from "../slips/find.js";
import type { VariableDeclaration } from "../shapes/inference.js";
import type { Shape } from "../values/value.js";
import { withSharedSums } from "./shared-sums.js";
import { StatementBuilder } from "./statements.js";
import { declareVariables } from "./variables.js";

export interface Elaboration {
  /** With errors, it has the statements that were sound. */
  readonly model: Model;
  readonly diagnostics: readonly Diagnostic[];
  readonly isComplete: boolean;
  /** The value of each bare expression, which only the REPL has. */
  readonly bare: readonly NamedExpression[];
  /** The parameters, and the supplied data that the model uses. */
  readonly parameters: ReadonlyMap<string, number | Shape>;
}

/** Builds the IR from a program and its data. A faulty statement is reported, and the others are still built. */
export class Elaborator {
  private readonly scope: Scope;
  private readonly compiler: ExpressionCompiler;
  private readonly binder: DataBinder;
  private readonly params: ParamDeclaration[] = [];
  private readonly parts: StatementBuilder;
  /** The terms that the objective or a constraint may have lost to a weight of 0. */
  private readonly weighted: Map<Statement, readonly number[]> = new Map();
  /** Present if the model is to be revised. */
  private readonly steps?: Steps;
  private remainders: Remainders = new Remainders();
  private slips?: Slips;
  private readonly lineage: object = {};
  /** Whether some variable takes its shape from its use. */
  infersShapes: boolean = false;
  /** Whether a `let` with variables was needed before its turn, which mixes its terms with those of another. */
  looksAhead: boolean = false;

  constructor(
    private readonly program: ResolvedProgram,
    private readonly sources: DataSources,
    isRevisable: boolean = false,
  ) {
    this.scope = new Scope(program.dimensions);
    this.compiler = new ExpressionCompiler(this.scope);
    this.binder = new DataBinder(this.scope, this.compiler, sources, this.params);
    this.parts = new StatementBuilder(program.statements, this.scope, this.compiler);
    if (isRevisable) [this.steps, this.binder.given] = [new Steps(this.scope.terms), new Map()];
  }

  get given(): ReadonlyMap<string, Given> {
    return this.binder.given ?? new Map();
  }

  /** Those of the statements and the data, without the slips and what is found in the finished model. */
  get reports(): readonly Diagnostic[] {
    return this.scope.diagnostics;
  }

  run(): Elaboration {
    return withRemainders(this.remainders, true, () => {
      this.buildAll();
      return this.finish();
    });
  }

  /** Builds again what some changed numbers reach. Undefined if more than that must change, and then this object is spent. */
  revise(sources: DataSources, reach: Reach): Elaboration | undefined {
    const { scope, binder, steps } = this;
    const reported = scope.diagnostics.length;
    binder.sources = sources;
    this.compiler.forget();
    for (const name of reach.names) scope.expire(name);
    if (reach.steers || this.slips?.readsNumbers) this.slips = undefined;
    const remainders = (this.remainders = new Remainders());
    return withRemainders(remainders, true, () =>
      steps?.retake(reach, remainders, (line) => this.parts.moveConstants(line, reach)) &&
      !scope.hasFailed &&
      scope.diagnostics.length === reported
        ? this.finish()
        : undefined,
    );
  }

  private step(subject: Subject, work: () => void): void {
    if (this.steps) this.steps.take(subject, work, this.remainders);
    else work();
  }

  private buildAll(): void {
    const { scope, compiler, binder } = this;
    const { statements } = this.program;
    const compute = (name: Name): void => this.step(name.name, () => scope.attempt(() => scope.lookup(name)));
    for (const diagnostic of this.program.diagnostics) scope.report(diagnostic);
    const declarations = this.defineNames();
    // Tables with a named dimension set the order of their labels, which the others then follow.
    const hasDimension = ({ shape = [] }: ParamDeclaration): boolean => shape.some(({ kind }) => kind === "name");
    for (const { name } of [...this.params.filter(hasDimension), ...this.params]) compute(name);
    this.infersShapes = binder.unbound().size > 0 || declarations.some(({ shape }) => !shape);
    this.step(
      undefined,
      () => (this.parts.variables = declareVariables(declarations, statements, { scope, compiler, binder })),
    );
    // In their own order, a long run of `let`s never waits on itself.
    for (const line of statements) {
      if (line.kind !== "let") continue;
      this.looksAhead ||= scope.isComputed(line.name.name) && this.parts.hasVariable(line.value);
      compute(line.name);
    }
    let constraints = 0;
    for (const statement of statements) {
      const number = statement.kind === "constraint" ? ++constraints : 0;
      this.step(statement, () => {
        scope.terms.weighted.clear();
        scope.attempt(() => this.parts.build(statement, number));
        const isUsed = statement.kind !== "let" && statement.kind !== "expression";
        if (isUsed && scope.terms.weighted.size > 0) this.weighted.set(statement, [...scope.terms.weighted]);
        else this.weighted.delete(statement);
      });
    }
  }

  private finish(): Elaboration {
    const { scope, compiler, binder, remainders } = this;
    const variables = [...this.parts.variables.values()].flat();
    const last = variables.at(-1);
    const terms = this.steps ? scope.terms.terms.slice() : scope.terms.terms;
    if (this.steps) markRevision(terms, this.lineage);
    const written: Model = {
      size: last ? last.offset + countColumns(last) : 0,
      variables,
      terms,
      objective: this.parts.objective,
      constraints: joinLists([...this.parts.constraints.values()]),
      ...(this.parts.discrete.size > 0 && { discrete: [...this.parts.discrete.values()] }),
      ...(this.program.statements.some(({ kind }) => kind === "nonconvex") && { isNonconvex: true }),
      expressions: joinLists([...this.parts.expressions.values()]),
      warnings: scope.diagnostics.filter((diagnostic) => !isError(diagnostic)),
    };
    const weighted = new Set(joinLists([...this.weighted.values()]));
    const constraints = written.constraints.concat(domainsOf(written, weighted));
    const { model, bare } = withSharedSums(
      { model: { ...written, constraints }, bare: this.parts.bare },
      scope.terms.shared,
    );
    this.slips ??= findSlips(this.program, this.parts.variables, binder.values, compiler);
    const reported = scope.diagnostics.length;
    for (const slip of this.slips.warnings) scope.report(slip);
    const isComplete = !scope.hasFailed && !scope.diagnostics.some(isError);
    const diagnostics = scope.diagnostics.concat(isComplete ? entryByEntryWarnings(model) : []);
    scope.diagnostics.length = reported;
    const whole = remainders.isEmpty ? model : { ...model, remainders };
    return { model: whole, diagnostics, isComplete, bare, parameters: binder.values };
  }

  /** Gives every name a way to its value, and returns the variables, whose shapes are still to be found. */
  private defineNames(): VariableDeclaration[] {
    const { scope, binder, program, sources } = this;
    const variables: VariableDeclaration[] = program.inferred.map((name) => ({
      name,
      span: name.span,
      kinds: [],
      isInferred: true,
    }));
    for (const statement of program.statements) {
      namesDefinedBy(statement).forEach(({ name, span }, k) => {
        if (scope.isDefined(name)) return scope.report(error("duplicate-name", span, `${name} is defined twice`));
        match(statement)
          .with({ kind: "param" }, ({ declarations }) => {
            this.params.push(declarations[k]);
            scope.define(name, () => binder.parameter(declarations[k]));
          })
          .with(
            { kind: "var" },
            ({ declarations }) =>
              void variables.push({ ...declarations[k], span: declarations[k].head, isInferred: false }),
          )
          .with({ kind: "let" }, ({ value }) => scope.define(name, () => this.compiler.lazy(value, topFrame())()))
          .otherwise(() => scope.define(name, abandon));
        if (statement.kind === "var") this.defineUnshaped(name);
        if (!sources.supplied.has(name) || (statement.kind !== "var" && statement.kind !== "let")) return;
        const message = `the data supplied for ${name} is ignored, because ${statement.kind} defines it`;
        const hint =
          statement.kind === "var" && statement.asConstraint
            ? "to bound a variance by the data, write variance(…) in place of var(…)"
            : `to use the data, write param in place of ${statement.kind}`;
        scope.report(warning("overridden-data", span, message, hint));
      });
    }
    for (const { name } of program.inferred) this.defineUnshaped(name);
    for (const name of sources.supplied.keys())
      if (!scope.isDefined(name)) scope.define(name, (span) => binder.undeclared(name, span));
    for (const name of program.dimensions) {
      if (scope.isDefined(name)) continue;
      binder.open.add(name);
      scope.define(name, (span) => binder.bindFromParameters(name)?.length ?? binder.failUnbound({ span }));
    }
    return variables;
  }

  private defineUnshaped(name: string): void {
    this.scope.define(name, (span) =>
      fail("bad-argument", span, `${name} is a variable, and cannot stand in a parameter, a shape or an index`),
    );
  }
}

export function elaborate(program: ResolvedProgram, sources: DataSources): Elaboration {
  return new Elaborator(program, sources).run();
}
