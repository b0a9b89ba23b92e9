import { match } from "ts-pattern";
import { error, fail, isError, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type {
  ConstraintStatement,
  Expression,
  LetStatement,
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
import { DataBinder, type DataSources } from "../data/binding.js";
import { domainsOf } from "./domains.js";
import { entryByEntryWarnings } from "./entry-by-entry.js";
import { ExpressionCompiler } from "./expression.js";
import { countColumns } from "../layout.js";
import type { Comparison, Constraint, Membership, Model, NamedExpression, Objective, Variable } from "../model.js";
import { namesDefinedBy } from "../names/known.js";
import type { ResolvedProgram } from "../names/resolve.js";
import { variableFinder } from "./mentions.js";
import { buildMatrixInequalities, matrixInequality } from "./matrix-inequality.js";
import type { RowMemory } from "./row-memory.js";
import { abandon, Scope } from "./scope.js";
import { findSlips } from "../slips/find.js";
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

/** Builds the IR from a program and its data. A faulty statement is reported, and the others are still built. */
class Elaborator {
  private readonly scope: Scope;
  private readonly compiler: ExpressionCompiler;
  private readonly binder: DataBinder;
  private readonly constraints: Map<string, readonly Constraint[]> = new Map();
  private readonly discrete: Discrete[] = [];
  private readonly expressions: NamedExpression[] = [];
  private readonly params: ParamDeclaration[] = [];
  private readonly bare: NamedExpression[] = [];
  private readonly hasVariable: (expression: Expression) => boolean;
  /** The terms that the objective or a constraint may have lost to a weight of 0. */
  private readonly weighted: Set<number> = new Set();
  private variables: ReadonlyMap<string, readonly Variable[]> = new Map();
  private objective?: Objective;
  private hasObjective: boolean = false;
  private constraintCount: number = 0;
  private rowCount: number = 0;

  constructor(
    private readonly program: ResolvedProgram,
    private readonly sources: DataSources,
    private readonly memory: RowMemory | undefined,
  ) {
    this.scope = new Scope(program.dimensions);
    this.compiler = new ExpressionCompiler(this.scope);
    this.binder = new DataBinder(this.scope, this.compiler, sources, this.params);
    this.hasVariable = variableFinder(program.statements, (name) => this.variables.has(name));
  }

  run(): Elaboration {
    const {
      scope,
      compiler,
      binder,
      program: { statements },
    } = this;
    for (const diagnostic of this.program.diagnostics) scope.report(diagnostic);
    const declarations = this.defineNames();
    // Tables with a named dimension set the order of their labels, which the others then follow.
    const hasDimension = ({ shape = [] }: ParamDeclaration): boolean => shape.some(({ kind }) => kind === "name");
    for (const { name } of [...this.params.filter(hasDimension), ...this.params])
      scope.attempt(() => scope.lookup(name));
    this.variables = declareVariables(declarations, statements, { scope, compiler, binder });
    // In their own order, a long run of `let`s never waits on itself.
    for (const line of statements) if (line.kind === "let") scope.attempt(() => scope.lookup(line.name));
    for (const statement of statements) {
      scope.terms.weighted.clear();
      scope.attempt(() => this.statement(statement));
      if (statement.kind === "let" || statement.kind === "expression") continue;
      for (const place of scope.terms.weighted) this.weighted.add(place);
    }
    const variables = [...this.variables.values()].flat();
    const last = variables.at(-1);
    const written: Model = {
      size: last ? last.offset + countColumns(last) : 0,
      variables,
      terms: scope.terms.terms,
      objective: this.objective,
      constraints: joinLists([...this.constraints.values()]),
      ...(this.discrete.length > 0 && { discrete: this.discrete }),
      ...(this.program.statements.some(({ kind }) => kind === "nonconvex") && { isNonconvex: true }),
      expressions: this.expressions,
      warnings: scope.diagnostics.filter((diagnostic) => !isError(diagnostic)),
    };
    const constraints = written.constraints.concat(domainsOf(written, this.weighted));
    const { model, bare } = withSharedSums({ model: { ...written, constraints }, bare: this.bare }, scope.terms.shared);
    for (const slip of findSlips(this.program, this.variables, binder.values, compiler)) scope.report(slip);
    const isComplete = !scope.hasFailed && !scope.diagnostics.some(isError);
    const diagnostics = scope.diagnostics.concat(isComplete ? entryByEntryWarnings(model) : []);
    return { model, diagnostics, isComplete, bare, parameters: binder.values };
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

  private statement(statement: Statement): void {
    match(statement)
      .with({ kind: "constraint" }, (line) => {
        this.constraintCount += 1;
        const name = line.name?.name ?? `#${this.constraintCount}`;
        if (this.constraints.has(name))
          fail("duplicate-name", line.name?.span ?? line.span, `two constraints are called ${name}`);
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
      .with({ form: "chain" }, (line) => {
        const build = (): Comparison => buildConstraint(line, name, this.compiler, this.scope.terms, this.hasVariable);
        this.addConstraint(this.memory?.recall(line, this.scope, this.variables, build) ?? build());
      })

      .with({ form: "matrix-chain" }, (line) =>
        this.addCones(
          name,
          buildMatrixInequalities(line, name, this.compiler, this.scope.terms, this.hasVariable),
          line.span,
        ),
      )

      .with({ form: "one-of" }, { form: "or" }, (line) => {
        this.constraints.set(name, []);
        this.discrete.push(buildChoice(line, name, this.compiler, this.scope));
      })
      .exhaustive();
  }

  private addConstraint(constraint: Comparison): void {
    checkSize((this.rowCount += constraint.rows.length), LIMITS.dimension, "constraint rows in all", constraint.span);
    this.constraints.set(constraint.name, [constraint]);
  }

  private addCones(name: string, cones: readonly Membership[], span: Span): void {
    for (const { members } of cones) this.rowCount += members.length;
    checkSize(this.rowCount, LIMITS.dimension, "constraint rows in all", span);
    this.constraints.set(name, cones);
  }

  private addBounds({ name, lower, upper, oneOf, kinds }: VarDeclaration, span: Span): void {
    if (kinds.includes("psd")) {
      const cone = matrixInequality(this.operand(name), { value: 0, span }, this.scope.terms, span);
      this.addCones(`${name.name}.psd`, [{ kind: "membership", name: `${name.name}.psd`, span, ...cone }], span);
    }
    const isBinary = kinds.includes("binary");
    if (isBinary || kinds.includes("integer")) {
      const [variable] = this.variables.get(name.name) ?? abandon();
      const columns = Array.from({ length: countColumns(variable) }, (_, k) => variable.offset + k);
      this.discrete.push({ kind: "integer", name: `${name.name}.integer`, span, columns });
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
    if (!isDeferred(value) && hasVariables(value))
      this.expressions.push(...namedParts(name.name, { value, span }, this.scope.terms));
  }

  private setObjective({ sense, value, span }: ObjectiveStatement): void {
    if (this.hasObjective)
      fail("duplicate-name", span, "the model has an objective already", "combine the two, or make one a constraint");
    this.hasObjective = true;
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

export function elaborate(program: ResolvedProgram, sources: DataSources, memory?: RowMemory): Elaboration {
  const remainders = new Remainders();
  const built = withRemainders(remainders, true, () => new Elaborator(program, sources, memory).run());
  return remainders.isEmpty ? built : { ...built, model: { ...built.model, remainders } };
}
