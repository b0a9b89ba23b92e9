import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { expressionsOf, partsOf } from "../../parser/parts.js";
import type { Clause, Statement, Subscript } from "../../parser/syntax.js";
import { topFrame } from "../build/clause.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { isComplexModel } from "../complex/mentions.js";
import type { Variable } from "../model.js";
import type { ResolvedProgram } from "../names/resolve.js";
import { KnownShapes, quietly, topSetting, type Setting } from "../shapes/known-shapes.js";
import { VariableUse } from "../shapes/variable-use.js";
import { dataOf, matrixOf, type Operand, type Shape } from "../values/value.js";
import { callSlip, squareOfTotal } from "./calls.js";
import { sharedBounds, sideSlip } from "./constraints.js";
import { imaginarySlip, inferredRealSlip } from "./complex.js";
import { gridSlip, isNorm } from "./grids.js";
import { clauseAfterComma, loopSlip } from "./loops.js";
import { inferredSlip, kindAsVariable, nameSlip, numberSlip } from "./names.js";
import { productSlip } from "./products.js";
import type { Site, Slip } from "./site.js";
import { splitSlip } from "./splits.js";
import { letterSlip, powerSlip } from "./transposes.js";

/** A site that can enter a clause. Its setting runs the clause, and so is made only if a shape is asked for. */
interface Place extends Site {
  setting(): Setting;
}

function slipAt(node: Subscript, site: Site, parent?: Subscript): Slip | undefined {
  if (node.kind === "product") return productSlip(node, site);
  if (node.kind === "power") return powerSlip(node, site) ?? squareOfTotal(node, site);
  if (node.kind === "transpose") return letterSlip(node, site);
  if (node.kind === "call") return callSlip(node, site);
  return node.kind === "grid" ? gridSlip(node, site, isNorm(parent)) : undefined;
}

function isDiagonal(operand: Operand): boolean {
  let count = 0;
  forEachEntry(matrixOf(dataOf(operand, "a matrix")), (i, j, entry) => (count += Number(i !== j && entry !== 0)));
  return count === 0;
}

class SlipFinder {
  readonly slips: Slip[] = [];
  readsNumbers: boolean = false;
  private readonly shapes: KnownShapes;
  /** Without a name such as e1, the numbers of a long literal need no look. */
  private readonly hasUnitVectors: boolean;

  constructor(
    private readonly program: ResolvedProgram,
    variables: ReadonlyMap<string, readonly Variable[]>,
    private readonly compiler: ExpressionCompiler,
  ) {
    this.hasUnitVectors = [...program.known].some((name) => /^[eE]\d+$/.test(name));
    const shapes = new Map<string, Shape>();
    for (const [name, [{ layout }]] of variables)
      shapes.set(name, { rows: layout.lengths[0] ?? 1, cols: layout.lengths[1] ?? 1 });
    this.shapes = new KnownShapes(
      compiler,
      new VariableUse(program.statements, new Set(shapes.keys()), new Set()),
      shapes,
    );
  }

  run(): void {
    const { statements, splits, inferred, used, known } = this.program;
    if (statements.length === 0) return;
    const top = this.siteOf(statements[0]);
    for (const split of splits) this.keep(splitSlip(split, known, top));
    for (const name of inferred) this.keep(inferredSlip(name, top));
    statements.forEach((statement, k) => {
      let site = this.siteOf(statement);
      if (statement.kind === "var") this.keep(kindAsVariable(statement, used));
      if (statement.kind === "constraint") {
        site = this.enter(statement.clause, site);
        this.keep(
          clauseAfterComma(statements, k) ??
            sideSlip(statement, site) ??
            sharedBounds(statement, statements[k + 1], site),
        );
      }
      for (const node of expressionsOf(statement)) this.visit(node, site);
    });
  }

  private keep(slip: Slip | undefined): void {
    if (slip && this.slips.length < LIMITS.diagnostics) this.slips.push(slip);
  }

  private siteOf(statement: Statement): Place {
    const { shapes, program, compiler } = this;
    return {
      statement,
      indices: new Set(),
      setting: topSetting,
      shapeOf(node) {
        return shapes.of(node, this.setting());
      },
      hasVariables: (node) => shapes.use.hasVariables(node),
      isDiagonal: (node) => {
        this.readsNumbers = true;
        return quietly(() => isDiagonal(compiler.operand(node, topFrame())())) ?? false;
      },
      isKnown: (name) => program.known.has(name),
      isDimension: (name) => program.dimensions.has(name),
    };
  }

  private enter(clause: Clause | undefined, outer: Place): Place {
    if (!clause) return outer;
    const indices = new Set([...outer.indices, ...clause.loops.map(({ index }) => index.name)]);
    const site = { ...outer, indices, setting: () => this.shapes.enter(clause, outer.setting()) };
    for (const loop of clause.loops) this.keep(loopSlip(loop, clause, site));
    return site;
  }

  private visit(node: Subscript, site: Place, parent?: Subscript): void {
    if (node.kind === "number") return this.keep(this.hasUnitVectors ? numberSlip(node, site) : undefined);
    if (node.kind === "name")
      return this.keep(nameSlip(node, site) ?? imaginarySlip(node, this.program.inferred, site));
    this.keep(slipAt(node, site, parent));
    const inside = node.kind === "call" || node.kind === "comprehension" ? this.enter(node.clause, site) : site;
    for (const part of partsOf(node)) this.visit(part, inside, node);
  }
}

export interface Slips {
  readonly warnings: readonly Diagnostic[];
  /** Whether they depend on the numbers of the data, and not only on its shapes. */
  readonly readsNumbers: boolean;
}

/** A warning wherever the evidence says that a text was meant otherwise than it is read. The reading stays. */
export function findSlips(
  program: ResolvedProgram,
  variables: ReadonlyMap<string, readonly Variable[]>,
  parameters: ReadonlyMap<string, number | Shape>,
  compiler: ExpressionCompiler,
): Slips {
  const finder = new SlipFinder(program, variables, compiler);
  finder.run();
  const [inferred] = program.inferred;
  if (inferred && isComplexModel(program.statements, parameters)) finder.slips.push(inferredRealSlip(inferred));
  const warnings = finder.slips.map(({ span, message, hint }) => warning("two-readings", span, message, hint));
  return { warnings, readsNumbers: finder.readsNumbers };
}
