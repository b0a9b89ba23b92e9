import { error, warning } from "../../diagnostics/diagnostic.js";
import type { Declaration, Statement, VariableKind } from "../../parser/syntax.js";
import type { DataBinder } from "../data/binding.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { abandon, type Scope } from "../build/scope.js";
import { describeShape, isScalar, SCALAR, type Shape } from "../values/value.js";
import { DemandPass, type Evidence } from "./demands.js";
import { extentOf } from "./extent.js";
import { KnownShapes } from "./known-shapes.js";
import { VariableUse } from "./variable-use.js";

export interface VariableDeclaration extends Declaration {
  readonly kinds: readonly VariableKind[];
  readonly isInferred: boolean;
}

export interface Tools {
  readonly scope: Scope;
  readonly compiler: ExpressionCompiler;
  readonly binder: DataBinder;
}

/** A shape for a variable. The best ranked guesses are taken first, since each may decide others. */
interface Guess {
  readonly declaration: VariableDeclaration;
  readonly rank: number;
  readonly shape: () => Shape | undefined;
  /** The other reading, if there are two. */
  readonly rival?: Shape;
}

const [BY_PRODUCT, BY_VECTOR_USE, BY_INDICES, BY_HABIT, BROADCAST] = [0, 1, 2, 3, 4];
/** After this many rounds, guesses by habit are no longer taken one at a time. */
const CAREFUL_ROUNDS = 20;

/** Finds the shapes of variables from their use, and binds the dimensions that nothing else does. */
class ShapeInference {
  /** The variables whose shapes are still to be found. */
  private readonly open: Set<string>;
  private known: KnownShapes;
  private evidence: ReadonlyMap<string, Evidence> = new Map();

  constructor(
    private readonly declarations: readonly VariableDeclaration[],
    private readonly statements: readonly Statement[],
    private readonly shapes: Map<string, Shape>,
    private readonly tools: Tools,
  ) {
    this.open = new Set(declarations.map(({ name }) => name.name));
    this.readDeclaredShapes();
    this.known = this.freshKnowledge();
  }

  run(): void {
    for (let round = 0; this.open.size > 0; round++) {
      const count = this.open.size;
      const pass = new DemandPass(this.known, this.open);
      for (const statement of this.statements) if (this.open.size > 0) pass.statement(statement);
      this.evidence = pass.evidence;
      if (this.open.size === count) this.takeGuesses(round < CAREFUL_ROUNDS);
      if (this.bindDimensions()) {
        this.readDeclaredShapes();
        this.known = this.freshKnowledge();
      }
      if (this.open.size === count) break;
    }
    const isSpoilt = this.tools.scope.hasFailed || this.statements.some(({ kind }) => kind === "broken");
    for (const declaration of this.stillOpen()) this.giveUp(declaration, isSpoilt);
  }

  private stillOpen(): VariableDeclaration[] {
    return this.declarations.filter(({ name }) => this.open.has(name.name));
  }

  private freshKnowledge(): KnownShapes {
    const variables = new Set(this.declarations.map(({ name }) => name.name));
    return new KnownShapes(
      this.tools.compiler,
      new VariableUse(this.statements, variables, this.tools.binder.unbound()),
      this.shapes,
    );
  }

  private readDeclaredShapes(): void {
    const { scope, binder } = this.tools;
    const use = new VariableUse([], new Set(), binder.unbound());
    for (const { name, shape: lengths } of this.stillOpen()) {
      if (!lengths || lengths.some((length) => use.hasVariables(length))) continue;
      const [rows, cols] = scope.attempt(() => lengths.map((length) => binder.dimensionOf(length) ?? abandon())) ?? [];
      if (rows)
        this.shapes.set(name.name, {
          rows: rows.length,
          cols: cols?.length ?? 1,
          rowLabels: rows.labels,
          columnLabels: cols?.labels,
        });
      this.open.delete(name.name);
    }
  }

  private bindDimensions(): boolean {
    const {
      scope: { dimensions },
      binder,
    } = this.tools;
    const before = dimensions.size;
    for (const {
      name: { name },
      shape: lengths,
    } of this.declarations) {
      const shape = this.shapes.get(name);
      lengths?.forEach((length, axis) => {
        if (!shape || !binder.isOpen(length) || dimensions.has(length.name)) return;
        const [size, labels] = axis === 0 ? [shape.rows, shape.rowLabels] : [shape.cols, shape.columnLabels];
        dimensions.set(length.name, { length: size, labels, origin: `the use of ${name}` });
      });
    }
    return dimensions.size > before;
  }

  private takeGuesses(isCareful: boolean): void {
    const count = this.open.size;
    const guesses = this.stillOpen()
      .flatMap((declaration) => this.guess(declaration) ?? [])
      .sort((a, b) => a.rank - b.rank);
    for (const [
      k,
      {
        declaration: { name },
        rank,
        shape: find,
        rival,
      },
    ] of guesses.entries()) {
      if (this.open.size < count && (rank > guesses[k - 1].rank || (rank === BY_HABIT && isCareful))) return;
      const shape = find();
      if (!shape) continue;
      this.open.delete(name.name);
      this.known.learn(name.name, shape);
      if (!rival) continue;
      const large = isScalar(shape) ? rival : shape;
      const message = `${name.name} could be a scalar or ${describeShape(large)}, and is taken as ${describeShape(shape)}`;
      const lengths = large.cols === 1 ? `${large.rows}` : `${large.rows}, ${large.cols}`;
      this.tools.scope.report(
        warning(
          "unknown-shape",
          name.span,
          message,
          `say which, with var ${name.name}[${lengths}] or var ${name.name}[1]`,
        ),
      );
    }
  }

  /** Where a scalar and a vector would both fit, the way in which the variable is used decides. */
  private guess(declaration: VariableDeclaration): Guess | undefined {
    const evidence = this.evidence.get(declaration.name.name);
    if (!evidence) return undefined;
    const { shapes, hasRivals, isUsedAsVector, isInDistance, indexings } = evidence;
    const pick = (rank: number, shape: Shape, rival?: Shape): Guess => ({
      declaration,
      rank,
      shape: () => shape,
      rival,
    });
    const likely = shapes.get("likely");
    if (likely && !(isScalar(likely) && indexings.length > 0)) return pick(BY_PRODUCT, likely);
    const large = hasRivals ? undefined : [...shapes.values()].find((shape) => !isScalar(shape));
    if (large && (isUsedAsVector || indexings.length > 0 || declaration.shape)) return pick(BY_VECTOR_USE, large);
    if (declaration.shape) return undefined;
    if (indexings.length > 0)
      return { declaration, rank: BY_INDICES, shape: () => extentOf(evidence, this.tools.compiler, this.known.use) };
    if (!large) return hasRivals ? pick(BROADCAST, SCALAR) : undefined;
    if (shapes.has("compared") || shapes.has("slack")) return pick(BY_HABIT, large, SCALAR);
    if (shapes.has("alone"))
      return declaration.isInferred || isInDistance ? pick(BY_HABIT, large, SCALAR) : pick(BY_HABIT, SCALAR, large);
    return pick(BROADCAST, SCALAR, shapes.has("margin") ? large : undefined);
  }

  /** With nothing to go by, a variable is a scalar, unless a statement that could not be read may have said more. */
  private giveUp({ name: { name, span }, shape }: VariableDeclaration, isSpoilt: boolean): void {
    const { scope } = this.tools;
    const { isUsedAsVector, indexings = [] } = this.evidence.get(name) ?? {};
    const hint = `give its length, as in var ${name}[3]`;
    if (shape || (isSpoilt && (isUsedAsVector || indexings.length > 0))) return;
    if (indexings.length > 0)
      return scope.report(error("unknown-shape", span, `${name} is indexed, but nothing gives its shape`, hint));
    if (isUsedAsVector)
      scope.report(
        warning(
          "unknown-shape",
          span,
          `${name} is used as a vector, but nothing gives its length, so it is a scalar`,
          hint,
        ),
      );
    this.shapes.set(name, SCALAR);
  }
}

/** The shape of each variable that has one, declared or from its use. */
export function inferShapes(
  declarations: readonly VariableDeclaration[],
  statements: readonly Statement[],
  tools: Tools,
): Map<string, Shape> {
  const shapes = new Map<string, Shape>();
  new ShapeInference(declarations, statements, shapes, tools).run();
  return shapes;
}
