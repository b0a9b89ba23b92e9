import type { Span } from "../../diagnostics/span.js";
import { declarationsOf, namesDefinedBy, readingsOf } from "../../ir/names/known.js";
import type { ResolvedProgram } from "../../ir/names/resolve.js";
import { TOP_LEVEL } from "../../ir/names/rewrite.js";
import { piecesOf } from "../../ir/names/split.js";
import { highlight } from "../../parser/highlight.js";
import type { Call, Clause, Name, Statement } from "../../parser/syntax.js";

export const IS_NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

export type Role = "param" | "var" | "let" | "inferred" | "dimension" | "data" | "index" | "constraint";

/** What a name stands for. Two loops over `i` have two of these. */
export interface Binding {
  readonly name: string;
  readonly role: Role;
  /** Absent for a member of a data file. */
  readonly definition?: Span;
}

interface Node {
  readonly kind?: string;
  readonly clause?: Clause;
}

const ASIDES: ReadonlySet<string> = new Set(["span", "head", "brackets", "asProduct", "asConstraint"]);

/** The members of a node that hold no part of the reading: places, readings that lost, and what `end` is the end of. */
export function isAside(node: object, key: string): boolean {
  return ASIDES.has(key) || (key === "target" && (node as Node).kind === "end");
}

/** Visits each node before its parts, with the clauses whose indices it may use, the outermost first. */
export function walk(
  node: unknown,
  visit: (node: Node, clauses: readonly Clause[]) => void,
  outer: Clause[] = [],
): void {
  if (typeof node !== "object" || node === null) return;
  if (Array.isArray(node)) return node.forEach((item) => walk(item, visit, outer));
  const { clause } = node as Node;
  visit(node, outer);
  const inner = clause ? [...outer, clause] : outer;
  clause?.loops.forEach(({ index, over }, k) => {
    const upTo = (count: number): Clause[] => [...outer, { span: clause.span, loops: clause.loops.slice(0, count) }];
    walk(over, visit, upTo(k));
    walk(index, visit, upTo(k + 1));
  });
  walk(clause?.condition, visit, inner);
  for (const [key, part] of Object.entries(node))
    if (typeof part === "object" && key !== "clause" && !isAside(node, key)) walk(part, visit, inner);
}

/** The names that hold throughout a model. */
export function globalsOf(program: ResolvedProgram): Map<string, Binding> {
  const globals = new Map<string, Binding>();
  const { statements, inferred, dimensions, known } = program;
  const define = (name: string, role: Role, definition?: Span): void => {
    if (!globals.has(name)) globals.set(name, { name, role, definition });
  };
  for (const line of statements) {
    const role = (line.kind === "broken" ? line.attempt : line.kind) as Role;
    for (const { name, span } of namesDefinedBy(line)) define(name, role, span);
  }
  for (const { name, span } of inferred) define(name, "inferred", span);
  for (const length of statements.flatMap(declarationsOf).flatMap(({ shape }) => shape ?? []))
    if (length.kind === "name" && dimensions.has(length.name)) define(length.name, "dimension", length.span);
  for (const name of known) define(name, dimensions.has(name) ? "dimension" : "data");
  return globals;
}

/** Every name in a text, each piece of a split apart, with what it stands for. */
export class Symbols {
  readonly globals: ReadonlyMap<string, Binding>;
  readonly uses: Map<Name, Binding> = new Map();
  readonly callees: Name[] = [];
  private readonly indices: Map<Name, Binding> = new Map();

  constructor(private readonly program: ResolvedProgram) {
    this.globals = globalsOf(program);
    for (const line of program.statements) {
      if (line.kind === "broken") this.readWords(line.span);
      else this.readTree(line);
    }
  }

  /** At the border of two pieces of a split, the one that starts there. */
  at(offset: number): [Name, Binding] | undefined {
    const touching = [...this.uses].filter(([{ span }]) => span.start <= offset && offset <= span.end);
    return touching.find(([{ span }]) => offset < span.end) ?? touching[0];
  }

  /** In the order of the text, each place once. */
  placesOf(binding: Binding): Span[] {
    const spans = [...this.uses].filter(([, other]) => other === binding).map(([{ span }]) => span);
    return [...new Map(spans.map((span) => [span.start, span])).values()].sort((a, b) => a.start - b.start);
  }

  private readTree(statement: Statement): void {
    const label = statement.kind === "constraint" ? statement.name : undefined;
    if (label) this.uses.set(label, { name: label.name, role: "constraint", definition: label.span });
    const functions = new Set<Node>();
    walk(statement, (node, clauses) => {
      if (node.kind === "call") {
        const { callee, isNotation } = node as Call;
        functions.add(callee);
        if (!isNotation) this.callees.push(callee);
      }
      if (node.kind !== "name" || node === label || functions.has(node)) return;
      const binding = this.bindingOf(node as Name, clauses);
      if (binding) this.uses.set(node as Name, binding);
    });
  }

  private bindingOf({ name }: Name, clauses: readonly Clause[]): Binding | undefined {
    const index = clauses.flatMap(({ loops }) => loops).findLast((loop) => loop.index.name === name)?.index;
    if (!index) return this.globals.get(name);
    if (!this.indices.has(index)) this.indices.set(index, { name, role: "index", definition: index.span });
    return this.indices.get(index);
  }

  /** A statement with a fault has no tree, so its words are read one by one. */
  private readWords({ source, start, end }: Span): void {
    for (const token of highlight(source.text.slice(start, end))) {
      if (token.kind !== "name") continue;
      const span = { source, start: start + token.start, end: start + token.end };
      const word: Name = { kind: "name", name: source.text.slice(span.start, span.end).normalize("NFKC"), span };
      const readings = readingsOf(word.name, this.program.known, TOP_LEVEL);
      if (source.text[span.end] === "(" && readings[0]?.length !== 1) this.callees.push(word);
      else if (readings.length === 1)
        for (const piece of piecesOf(word, readings[0]))
          if (this.globals.has(piece.name)) this.uses.set(piece, this.globals.get(piece.name) as Binding);
    }
  }
}
