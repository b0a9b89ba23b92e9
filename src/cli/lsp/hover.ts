import type { Range } from "vscode-languageserver";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { FUNCTIONS } from "../../ir/functions/registry.js";
import { functionNamed } from "../../ir/names/known.js";
import { expressionsOf, partsOf } from "../../parser/parts.js";
import type { Clause, Expression, Name } from "../../parser/syntax.js";
import { rangeOf, type Analysis } from "./analysis.js";
import { walk, type Binding, type Role } from "./symbols.js";

export const ROLES: Record<Role, string> = {
  param: "parameter",
  var: "variable",
  let: "named expression",
  inferred: "variable, since the objective names it",
  dimension: "dimension",
  data: "data from a file",
  index: "index",
  constraint: "constraint",
};

export interface Subject {
  readonly node: Expression;
  /** The clauses around it, if it depends on an index of theirs. */
  readonly clauses?: readonly Clause[];
  readonly binding?: Binding;
}

function covers({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end;
}

/** A name, or else the innermost expression at a place. On the word `minimize`, it is the objective. */
export function subjectAt({ symbols, program }: Analysis, offset: number): Subject | undefined {
  const [name, binding] = symbols.at(offset) ?? [];
  if (name && covers(name.span, offset)) return { node: name, binding };
  const statement = program.statements.find(({ span }) => covers(span, offset));
  if (!statement) return undefined;
  const candidates = new Set<object>(expressionsOf(statement));
  let found: Required<Omit<Subject, "binding">> | undefined =
    statement.kind === "objective" ? { node: statement.value, clauses: [] } : undefined;
  walk(statement, (part, clauses) => {
    const node = part as Expression;
    if (!candidates.has(node) || !covers(node.span, offset) || /^(number|text|end|ones|everything)$/.test(node.kind))
      return;
    found = { node, clauses };
    for (const inner of node.kind === "indexing" ? [node.target] : partsOf(node)) candidates.add(inner);
  });
  if (!found) return undefined;
  const loops = found.clauses.flatMap(({ loops }) => loops);
  let isStepped = false;
  walk(found.node, (part) => {
    const definition = symbols.uses.get(part as Name)?.definition;
    isStepped ||= loops.some(({ index }) => index.span === definition);
  });
  return isStepped ? found : { node: found.node };
}

/** Users' text stays text in Markdown. */
function code(text: string): string {
  return `\`${text.replaceAll("`", "'")}\``;
}

/** The names that touch one another at a place, if they are several, as in `Qx`. */
function splitAt({ symbols, program }: Analysis, offset: number): string | undefined {
  const names = [...symbols.uses.keys(), ...symbols.callees];
  const here = names.find(({ span }) => covers(span, offset));
  if (!here) return undefined;
  const pieces = [here];
  const before = (): Name | undefined => names.find(({ span }) => span.end === pieces[0].span.start);
  const after = (): Name | undefined => names.find(({ span }) => span.start === pieces[pieces.length - 1].span.end);
  for (let piece = before(); piece; piece = before()) pieces.unshift(piece);
  for (let piece = after(); piece; piece = after()) pieces.push(piece);
  // The pieces of a name whose letters were folded all have the place of the whole.
  const folded = excerpt(here.span).normalize("NFKC");
  const parts =
    pieces.length > 1
      ? pieces.map(({ span }) => excerpt(span))
      : program.splits.find(({ name }) => name.name === folded && folded !== here.name)?.pieces;
  return parts && `${code(parts.join(""))} is read as ${code(parts.join(" * "))}`;
}

/** All that a hover says without arithmetic: a heading, and paragraphs of Markdown. */
export function hover(
  analysis: Analysis,
  offset: number,
): { range: Range; heading: string; notes: string[] } | undefined {
  const callee = analysis.symbols.callees.find(({ span }) => covers(span, offset));
  const called = callee && FUNCTIONS.get(functionNamed(callee.name) ?? "");
  const subject = subjectAt(analysis, offset);
  const span = subject?.node.span ?? (called && callee.span);
  if (!span) return undefined;
  const heading = subject?.binding
    ? `${code(subject.binding.name)} (${ROLES[subject.binding.role]})`
    : code(excerpt(span, 60));
  const help = called && `${code(called.usage)}: ${called.help.replace(/[\\*_<[|]/g, "\\$&")}`;
  return {
    range: rangeOf(span),
    heading,
    notes: [splitAt(analysis, offset), help].filter((note) => note !== undefined),
  };
}
