import { match } from "ts-pattern";
import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Name, Program, Statement, VarDeclaration } from "../../parser/syntax.js";
import { declaresComplex } from "../complex/mentions.js";
import { clauseAhead } from "../slips/loops.js";
import { inferVariables } from "./inferred-variables.js";
import { BUILT_IN_CONSTANTS, declarationsOf, namesDefinedBy, readingsOf } from "./known.js";
import { plainReadingsOf, warnOfPlainWord, withReadings } from "./plain-words.js";
import { Resolver, type Split } from "./reader.js";
import { Rewriter, TOP_LEVEL } from "./rewrite.js";
import { rewriteStatement } from "./statements.js";

/** A program in which every name is known, and every call is to a function. It depends on the data's names alone. */
export interface ResolvedProgram {
  /** A statement with a faulty name has become a broken one. */
  readonly statements: readonly Statement[];
  readonly inferred: readonly Name[];
  readonly dimensions: ReadonlySet<string>;
  /** Data, declared names, dimensions and inferred variables. */
  readonly known: ReadonlySet<string>;
  /** The names that some expression or declaration uses. */
  readonly used: ReadonlySet<string>;
  readonly splits: readonly Split[];
  /** If a word of the language, or the T of a transpose, has lost to a name or a split: the reading in which each of them wins. */
  readonly rival?: () => ResolvedProgram;
  readonly diagnostics: readonly Diagnostic[];
}

/** In `var x <= 3 integer`, a known name wins over the kind. */
function withKindsSettled(declaration: VarDeclaration, known: ReadonlySet<string>): VarDeclaration {
  if (!declaration.asProduct) return declaration;
  const { words, ...bounds } = declaration.asProduct;
  if (words.some(({ name }) => readingsOf(name, known, TOP_LEVEL).length !== 1)) return declaration;
  return { ...declaration, ...bounds, kinds: [] };
}

/** `var(R w) <= cap` declares cap, unless another statement does, or it is among `taken`. */
export function withVariancesSettled(statements: readonly Statement[], taken: readonly string[]): readonly Statement[] {
  const asConstraint = (line: Statement): Statement | undefined =>
    line.kind === "var" ? line.asConstraint : undefined;
  if (!statements.some(asConstraint)) return statements;
  const others = statements.filter((line) => !asConstraint(line)).flatMap(namesDefinedBy);
  const given = new Set([...taken, ...others.map(({ name }) => name)]);
  return statements.map((line) => {
    const constraint = asConstraint(line);
    return constraint && given.has(namesDefinedBy(line)[0].name) ? constraint : line;
  });
}

function asBroken(statement: Statement): Statement {
  const attempt = match(statement.kind)
    .with("param", "var", "let", "objective", (kind) => kind)
    .otherwise(() => "constraint" as const);
  return { kind: "broken", attempt, defines: namesDefinedBy(statement), span: statement.span };
}

function sets(statement: Statement, kind: "var" | "param" | "objective"): boolean {
  return statement.kind === kind || (statement.kind === "broken" && statement.attempt === kind);
}

function listOf(names: readonly Name[]): string {
  return names.map(({ name }) => name).join(", ");
}

function warnOfSeveral(inferred: readonly Name[]): Diagnostic {
  const list = listOf(inferred.slice(0, 12)) + (inferred.length > 12 ? ", …" : "");
  const hint = `if that is right, declare them with var ${list}; otherwise supply the data that is missing`;
  return warning(
    "inferred-variables",
    inferred[0].span,
    `these names have no data, and are taken as variables: ${list}`,
    hint,
  );
}

export function resolveNames(
  program: Program,
  dataNames: readonly string[],
  prefersWords: boolean = false,
): ResolvedProgram {
  // A declaration overrides supplied data, so `var(R w) <= cap` with data for cap is a constraint only in the rival.
  const written = withVariancesSettled(program.statements, prefersWords ? dataNames : []);
  const overridesCap = written.some(
    (line) => line.kind === "var" && line.asConstraint && dataNames.includes(line.declarations[0].name.name),
  );
  const known = new Set(dataNames);
  for (const statement of written) for (const { name } of namesDefinedBy(statement)) known.add(name);
  const dimensions = new Set<string>();
  for (const length of written.flatMap(declarationsOf).flatMap(({ shape }) => shape ?? [])) {
    if (length.kind === "name" && !BUILT_IN_CONSTANTS.has(length.name)) dimensions.add(length.name);
  }
  for (const name of dimensions) known.add(name);

  const hasVarLine = written.some((line) => sets(line, "var"));
  const [inferred, besideTransposes] = [prefersWords, true].map((prefers) =>
    hasVarLine ? [] : inferVariables(written, known, prefers),
  );
  for (const { name } of inferred) known.add(name);
  const plain = prefersWords ? [] : plainReadingsOf(written, known);
  const statements = withReadings(written, plain);
  const hasRival = overridesCap || plain.length > 0 || listOf(inferred) !== listOf(besideTransposes);

  const isBroken = (attempt: string): boolean =>
    statements.some((line) => line.kind === "broken" && line.attempt === attempt);
  const isQuiet = isBroken("data") || (!hasVarLine && (isBroken("objective") || isBroken("let")));
  const resolver = new Resolver(known, isQuiet, prefersWords, statements.some(declaresComplex));
  const rewriter = new Rewriter(resolver);
  const resolved = statements.map((statement, place) => {
    resolver.clauseAhead = clauseAhead(statements, place);
    const { faults } = resolver;
    const settled =
      statement.kind === "var"
        ? { ...statement, declarations: statement.declarations.map((item) => withKindsSettled(item, known)) }
        : statement;
    const rewritten = rewriteStatement(settled, rewriter);
    return resolver.faults === faults ? rewritten : asBroken(statement);
  });
  const { diagnostics, used, splits, isContested } = resolver;
  const hasData = dataNames.length > 0 || statements.some((line) => sets(line, "param"));
  if (inferred.length > 1 && hasData) diagnostics.push(warnOfSeveral(inferred));
  diagnostics.push(...plain.map(warnOfPlainWord));
  return {
    statements: resolved,
    inferred,
    dimensions,
    known,
    used,
    splits: [...splits.values()],
    rival: isContested || hasRival ? () => resolveNames(program, dataNames, true) : undefined,
    diagnostics,
  };
}
