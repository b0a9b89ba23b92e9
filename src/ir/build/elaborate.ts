import { match } from "ts-pattern";
import { error, fail, isError, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type {
  ConstraintStatement,
  Expression,
  LetStatement,
  Name,
  ObjectiveStatement,
  ParamDeclaration,
  Statement,
  VarDeclaration,
} from "../../parser/syntax.js";
import { hasFiniteWeights, joinLists } from "../affine.js";
import { asPart } from "../complex/parts.js";
import { simplified } from "../complex/real.js";
import { hasVariables, isComplex, partsOf, type AnyValue } from "../complex/value.js";
import { Remainders, withRemainders } from "../rounding.js";
import { isDeferred } from "../values/deferred.js";
import { topFrame } from "./clause.js";
import { buildConstraint, RowList } from "./constraints.js";
import { DataBinder, type DataSources, type Given } from "../data/binding.js";
import { domainsOf } from "./domains.js";
import { entryByEntryWarnings } from "./entry-by-entry.js";
import { ExpressionCompiler } from "./expression.js";
import { countColumns } from "../layout.js";
import type { Comparison, Constraint, Model, NamedExpression, Objective, Variable } from "../model.js";
import { namesDefinedBy } from "../names/known.js";
import type { ResolvedProgram } from "../names/resolve.js";
import { variableFinder } from "./mentions.js";
import { buildMatrixInequalities, matrixInequality } from "./matrix-inequality.js";
import { withNewConstants } from "../revision/constants.js";
import type { Reach } from "../revision/dependence.js";
import { markRevision } from "../revision/lineage.js";
import { Steps, type Subject } from "../revision/steps.js";
import { abandon, Scope } from "./scope.js";
import { findSlips, type Slips } from "../slips/find.js";
import type { VariableDeclaration } from "../shapes/inference.js";
import { commonShape } from "../values/entrywise.js";
import { failInfinite, type TermList } from "../values/terms.js";
import {
  checkSize,
  describeOperand,
  entriesOf,
  isScalar,
  layoutOf,
  type Operand,
  type Shape,
} from "../values/value.js";
import type { Discrete } from "../discrete.js";
import { buildChoice } from "./choices.js";
import { withBounds } from "../rows.js";
import { withSharedSums } from "./shared-sums.js";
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

function named(name: string, { value, span }: Operand): NamedExpression {
  return {
    name,
    span,
    entries: entriesOf(value, span),
    layout: typeof value === "number" ? { lengths: [] } : layoutOf(value),
  };
}

/** One expression, or two for the parts of a complex value. */
function namedParts(name: string, operand: Operand<AnyValue>, terms: TermList): NamedExpression[] {
  const value = simplified(operand.value, terms);
  if (!isComplex(value)) return [named(name, { ...operand, value })];
  const layout = layoutOf(value);
  return partsOf(operand).map((part, k) => ({
    ...named(name, part),
    layout,
    ...asPart(name, k === 0 ? "real" : "imaginary"),
  }));
}

function countRows(constraints: readonly Constraint[]): number {
  return constraints.reduce((count, item) => count + (item.kind === "comparison" ? item.rows : item.members).length, 0);
}

/** Builds the IR from a program and its data. A faulty statement is reported, and the others are still built. */
export class Elaborator {
  private readonly scope: Scope;
  private readonly compiler: ExpressionCompiler;
  private readonly binder: DataBinder;
  private readonly constraints: Map<string, readonly Constraint[]> = new Map();
  private readonly discrete: Map<string, Discrete> = new Map();
  private readonly expressions: Map<string, readonly NamedExpression[]> = new Map();
  private readonly params: ParamDeclaration[] = [];
  private readonly bare: NamedExpression[] = [];
  private readonly hasVariable: (expression: Expression) => boolean;
  /** The terms that the objective or a constraint may have lost to a weight of 0. */
  private readonly weighted: Map<Statement, readonly number[]> = new Map();
  /** Present if the model is to be revised. */
  private readonly steps?: Steps;
  private remainders: Remainders = new Remainders();
  private slips?: Slips;
  private readonly lineage: object = {};
  private variables: ReadonlyMap<string, readonly Variable[]> = new Map();
  private objective?: Objective;
  private firstObjective?: Statement;
  private readonly constraintNames: Map<Statement, string> = new Map();
  private rowCount: number = 0;
  /** Whether the use of the variables has given some their shapes, and whether a `let` with variables was needed before its turn. */
  infersShapes: boolean = false;
  looksAhead: boolean = false;

  constructor(
    private readonly program: ResolvedProgram,
    private readonly sources: DataSources,
    isRevisable: boolean = false,
  ) {
    this.scope = new Scope(program.dimensions);
    this.compiler = new ExpressionCompiler(this.scope);
    this.binder = new DataBinder(this.scope, this.compiler, sources, this.params);
    this.hasVariable = variableFinder(program.statements, (name) => this.variables.has(name));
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
      steps?.retake(reach, remainders, (line) => this.moveConstants(line, reach)) &&
      !scope.hasFailed &&
      scope.diagnostics.length === reported
        ? this.finish()
        : undefined,
    );
  }

  private moveConstants(line: Statement, { steers, includes }: Reach): boolean {
    const name = this.constraintNames.get(line);
    const [before] = this.constraints.get(name as string) ?? [];
    if (steers || line.kind !== "constraint" || line.form !== "chain" || before.kind !== "comparison") return false;
    const after = withNewConstants(before, line, this.compiler, {
      isVariable: (own) => this.variables.has(own),
      hasVariable: this.hasVariable,
      isReached: includes,
    });
    if (after) this.constraints.set(after.name, [after]);
    return after !== undefined;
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
      () => (this.variables = declareVariables(declarations, statements, { scope, compiler, binder })),
    );
    // In their own order, a long run of `let`s never waits on itself.
    for (const line of statements) {
      if (line.kind !== "let") continue;
      this.looksAhead ||= scope.isComputed(line.name.name) && this.hasVariable(line.value);
      compute(line.name);
    }
    let constraints = 0;
    for (const statement of statements) {
      const number = statement.kind === "constraint" ? ++constraints : 0;
      this.step(statement, () => {
        scope.terms.weighted.clear();
        scope.attempt(() => this.statement(statement, number));
        const isUsed = statement.kind !== "let" && statement.kind !== "expression";
        if (isUsed && scope.terms.weighted.size > 0) this.weighted.set(statement, [...scope.terms.weighted]);
        else this.weighted.delete(statement);
      });
    }
  }

  private finish(): Elaboration {
    const { scope, compiler, binder, remainders } = this;
    const variables = [...this.variables.values()].flat();
    const last = variables.at(-1);
    const terms = this.steps ? scope.terms.terms.slice() : scope.terms.terms;
    if (this.steps) markRevision(terms, this.lineage);
    const written: Model = {
      size: last ? last.offset + countColumns(last) : 0,
      variables,
      terms,
      objective: this.objective,
      constraints: joinLists([...this.constraints.values()]),
      ...(this.discrete.size > 0 && { discrete: [...this.discrete.values()] }),
      ...(this.program.statements.some(({ kind }) => kind === "nonconvex") && { isNonconvex: true }),
      expressions: joinLists([...this.expressions.values()]),
      warnings: scope.diagnostics.filter((diagnostic) => !isError(diagnostic)),
    };
    const weighted = new Set(joinLists([...this.weighted.values()]));
    const constraints = written.constraints.concat(domainsOf(written, weighted));
    const { model, bare } = withSharedSums({ model: { ...written, constraints }, bare: this.bare }, scope.terms.shared);
    this.slips ??= findSlips(this.program, this.variables, binder.values, compiler);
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

  private operand(node: Expression): Operand<AnyValue> {
    return this.compiler.anyOperand(node, topFrame())();
  }

  /** `number` is the place of a constraint among the constraints. */
  private statement(statement: Statement, number: number): void {
    match(statement)
      .with({ kind: "constraint" }, (line) => {
        const name = line.name?.name ?? `#${number}`;
        if (this.constraints.has(name) && !this.constraintNames.has(line))
          fail("duplicate-name", line.name?.span ?? line.span, `two constraints are called ${name}`);
        if (this.steps) this.constraintNames.set(line, name);
        this.addClaim(line, name);
      })
      .with({ kind: "var" }, ({ declarations, span }) => {
        for (const item of declarations)
          this.scope.attempt(() => this.addBounds(item, declarations.length === 1 ? span : item.span));
      })
      .with({ kind: "let" }, (line) => this.addExpression(line))
      .with({ kind: "objective" }, (line) => this.setObjective(line))
      .with(
        { kind: "expression" },
        ({ value }) => void this.bare.push(...namedParts("", this.operand(value), this.scope.terms)),
      )
      .with({ kind: "broken" }, abandon)
      .with({ kind: "param" }, { kind: "data" }, { kind: "subject-to" }, { kind: "nonconvex" }, () => undefined)
      .exhaustive();
  }

  private addClaim(statement: ConstraintStatement, name: string): void {
    match(statement)
      .with({ form: "chain" }, (line) =>
        this.addConstraint(buildConstraint(line, name, this.compiler, this.scope.terms, this.hasVariable)),
      )

      .with({ form: "matrix-chain" }, (line) =>
        this.addConstraints(
          name,
          buildMatrixInequalities(line, name, this.compiler, this.scope.terms, this.hasVariable),
          line.span,
        ),
      )

      .with({ form: "one-of" }, { form: "or" }, (line) => {
        this.constraints.set(name, []);
        this.discrete.set(name, buildChoice(line, name, this.compiler, this.scope));
      })
      .exhaustive();
  }

  private addConstraint(constraint: Comparison): void {
    this.addConstraints(constraint.name, [constraint], constraint.span);
  }

  private addConstraints(name: string, list: readonly Constraint[], span: Span): void {
    this.rowCount += countRows(list) - countRows(this.constraints.get(name) ?? []);
    checkSize(this.rowCount, LIMITS.dimension, "constraint rows in all", span);
    this.constraints.set(name, list);
  }

  private addBounds({ name, lower, upper, oneOf, kinds }: VarDeclaration, span: Span): void {
    if (kinds.includes("psd")) {
      const cone = matrixInequality(this.operand(name), { value: 0, span }, this.scope.terms, span);
      this.addConstraints(`${name.name}.psd`, [{ kind: "membership", name: `${name.name}.psd`, span, ...cone }], span);
    }
    const isBinary = kinds.includes("binary");
    if (isBinary || kinds.includes("integer")) {
      const [variable] = this.variables.get(name.name) ?? abandon();
      const columns = Array.from({ length: countColumns(variable) }, (_, k) => variable.offset + k);
      this.discrete.set(`${name.name}.integer`, { kind: "integer", name: `${name.name}.integer`, span, columns });
    }
    if (oneOf) return this.addClaim({ ...oneOf, kind: "constraint", span }, `${name.name}.bounds`);
    if (!lower && !upper && !isBinary) return;
    const variable = this.operand(name);
    const [low, high] = [lower, upper].map((bound, end) =>
      bound ? this.operand(bound) : { value: end === 0 ? -Infinity : Infinity, span },
    );
    if (isScalar(variable.value) && !isScalar(commonShape([low, high]))) {
      fail(
        "shape-mismatch",
        span,
        `${describeOperand(variable)}, but ${describeOperand(isScalar(low.value) ? high : low)}`,
      );
    }
    const list = new RowList(this.scope.terms, span);
    if (lower?.span.start === upper?.span.start && isComplex(variable.value)) list.addChain([variable, high], ["=="]);
    else list.addChain([low, variable, high], ["<=", "<="]);
    const [{ layout }] = this.variables.get(name.name) ?? abandon();
    const rows = isBinary
      ? list.rows.map((row) => withBounds(row, Math.max(0, row.lower), Math.min(1, row.upper)))
      : list.rows;
    this.addConstraint({ kind: "comparison", name: `${name.name}.bounds`, span, layout, rows });
  }

  private addExpression({ name, span }: LetStatement): void {
    const value = this.scope.lookup(name);
    const isShown = !isDeferred(value) && hasVariables(value);
    this.expressions.set(name.name, isShown ? namedParts(name.name, { value, span }, this.scope.terms) : []);
  }

  private setObjective(statement: ObjectiveStatement): void {
    const { sense, value, span } = statement;
    if ((this.firstObjective ??= statement) !== statement)
      fail("duplicate-name", span, "the model has an objective already", "combine the two, or make one a constraint");
    const operand = this.compiler.operand(value, topFrame(), "the objective must be real")();
    if (!isScalar(operand.value)) {
      fail(
        "shape-mismatch",
        value.span,
        `the objective must be a scalar, but ${describeOperand(operand)}`,
        "add its entries up with sum(…), or take its size with a norm",
      );
    }
    const [form] = entriesOf(operand.value, value.span);
    if (!Number.isFinite(form.constant) || !hasFiniteWeights(form)) failInfinite(value.span);
    this.objective = { sense, value: form, span };
  }
}

export function elaborate(program: ResolvedProgram, sources: DataSources): Elaboration {
  return new Elaborator(program, sources).run();
}
