import { expressionsOf, partsOf } from "../../parser/parts.js";
import type { Expression, Name, Statement, Subscript } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { declarationsOf } from "../names/known.js";
import { Rewriter, TOP_LEVEL } from "../names/rewrite.js";
import { rewriteStatement } from "../names/statements.js";

/** What some changed data reaches. */
export interface Reach {
  /** The data itself, and the parameters and `let`s that are made from it. */
  readonly names: ReadonlySet<string>;
  readonly statements: ReadonlySet<Statement>;
  /** Whether it may change the shape of some expression, as an index or the end of a loop does. */
  readonly steers: boolean;
  readonly includes: (expression: Expression) => boolean;
}

function namesRead(walk: (rewriter: Rewriter) => unknown): Name[] {
  const names: Name[] = [];
  walk(
    new Rewriter({
      read(name, { indices }, call) {
        if (!call && !indices.has(name.name)) names.push(name);
        return [name];
      },
      functionOf: ({ name }) => name,
    }),
  );
  return names;
}

/** The parts of an expression whose numbers have no say in its shape. */
function passiveParts(node: Subscript): readonly Subscript[] {
  if (node.kind === "indexing") return [node.target];
  if (node.kind !== "call") return partsOf(node);
  const shape = FUNCTIONS.get(node.callee.name)?.shape;
  return shape === "other" ? [] : shape === "reduction" ? node.args.slice(0, 1) : node.args;
}

/** Which names each statement and each definition of a program uses. */
export class Dependence {
  private readonly statementsUsing: Map<string, Statement[]> = new Map();
  private readonly definitionsUsing: Map<string, string[]> = new Map();
  private readonly uses: Map<Expression, Name[]> = new Map();
  /** The names that stand in a declared shape, and those that steer. */
  private readonly declaring: Set<string> = new Set();
  private readonly steering: Set<string> = new Set();
  /** Where names stand as mere numbers, and where only the shape of given data is asked for. */
  private readonly passive: Set<Subscript> = new Set();
  private readonly measured: Set<Subscript> = new Set();

  /** The `given` names keep their shapes. */
  constructor(
    statements: readonly Statement[],
    private readonly given: ReadonlyMap<string, unknown>,
  ) {
    for (const statement of statements) {
      const lengths = declarationsOf(statement).flatMap(({ shape }) => shape ?? []);
      for (const node of expressionsOf(statement)) this.markPassive(node);
      for (const node of [...expressionsOf(statement), ...lengths]) this.markMeasured(node);
      for (const use of this.valuesRead((rewriter) => rewriteStatement(statement, rewriter))) {
        if (!this.passive.has(use)) this.steering.add(use.name);
        addTo(this.statementsUsing, use.name, statement);
      }
      if (statement.kind === "let") addTo(this.statementsUsing, statement.name.name, statement);
      for (const length of lengths) for (const { name } of this.valuesIn(length)) this.declaring.add(name);
      const definitions =
        statement.kind === "let" ? [statement] : statement.kind === "param" ? statement.declarations : [];
      for (const { name, value } of definitions)
        for (const use of value ? this.valuesIn(value) : []) addTo(this.definitionsUsing, use.name, name.name);
    }
  }

  /** Undefined if it reaches a declared shape. */
  reach(changed: Iterable<string>): Reach | undefined {
    const names = new Set(changed);
    const statements = new Set<Statement>();
    let steers = false;
    for (const name of names) {
      if (this.declaring.has(name)) return undefined;
      steers ||= this.steering.has(name);
      for (const defined of this.definitionsUsing.get(name) ?? []) names.add(defined);
      for (const statement of this.statementsUsing.get(name) ?? []) statements.add(statement);
    }
    return { names, statements, steers, includes: (node) => this.valuesIn(node).some(({ name }) => names.has(name)) };
  }

  private valuesRead(walk: (rewriter: Rewriter) => unknown): Name[] {
    return namesRead(walk).filter((use) => !this.measured.has(use));
  }

  private valuesIn(node: Expression): Name[] {
    let uses = this.uses.get(node);
    if (!uses) this.uses.set(node, (uses = this.valuesRead((rewriter) => rewriter.expression(node, TOP_LEVEL))));
    return uses;
  }

  private markPassive(node: Subscript): void {
    if (node.kind === "name") this.passive.add(node);
    for (const part of passiveParts(node)) this.markPassive(part);
  }

  private markMeasured(node: Subscript): void {
    const whole = node.kind === "call" && node.callee.name === "size" ? node.args[0] : undefined;
    if (whole?.kind === "name" && this.given.has(whole.name)) this.measured.add(whole);
    for (const part of partsOf(node)) this.markMeasured(part);
  }
}

function addTo<Item>(lists: Map<string, Item[]>, name: string, item: Item): void {
  const list = lists.get(name);
  if (!list) lists.set(name, [item]);
  else if (list.at(-1) !== item) list.push(item);
}
