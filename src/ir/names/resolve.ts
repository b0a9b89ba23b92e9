import { match } from "ts-pattern";
import { error, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { textOf } from "../../diagnostics/span.js";
import type { Call, Expression, Name, Program, Statement, VarDeclaration } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { inferVariables } from "./inferred-variables.js";
import {
  BUILT_IN_CONSTANTS,
  CORE_FUNCTIONS,
  couldBeProduct,
  declarationsOf,
  hasValue,
  namesDefinedBy,
  readingsOf,
} from "./known.js";
import { Rewriter, TOP_LEVEL, type NameReader, type Surroundings } from "./rewrite.js";
import { piecesOf } from "./split.js";
import { rewriteStatement } from "./statements.js";
import { isForeignFunction, unknownName } from "./unknown.js";

/** A name that was read as several, such as `Qx`. */
export interface Split {
  readonly name: Name;
  readonly pieces: readonly string[];
}

/** A program in which every name is known, and every call is to a function. It depends on the data's names alone. */
export interface ResolvedProgram {
  /** A statement with a faulty name has become a broken one. */
  readonly statements: readonly Statement[];
  readonly inferred: readonly Name[];
  readonly dimensions: ReadonlySet<string>;
  /** The names that some expression or declaration uses. */
  readonly used: ReadonlySet<string>;
  readonly splits: readonly Split[];
  readonly diagnostics: readonly Diagnostic[];
}

class Resolver implements NameReader {
  readonly diagnostics: Diagnostic[] = [];
  readonly used: Set<string> = new Set();
  readonly splits: Map<string, Split> = new Map();
  faults: number = 0;
  private readonly reported: Set<string> = new Set();

  /** If some statement is broken, the names that it would have made variables are not worth reporting. */
  constructor(
    private readonly known: ReadonlySet<string>,
    private readonly isQuiet: boolean,
  ) {}

  read(name: Name, around: Surroundings, call?: Call): readonly Expression[] {
    const readings = readingsOf(name.name, this.known, around, call);
    const builtIn = readings.length !== 1 && (!call || couldBeProduct(call)) && builtInWord(name, around);
    if (builtIn) return [builtIn];
    if (readings.length !== 1) {
      this.faults += 1;
      if (readings.length > 1) this.report(name.name, () => ambiguous(name, readings));
      else if (!this.isQuiet) this.report(name.name, () => unknownName(name, this.known, around, call !== undefined));
      return [name];
    }
    const [pieces] = readings;
    for (const piece of pieces) if (!around.indices.has(piece)) this.used.add(piece);
    if (pieces.length === 1) return [name];
    if (call && (isForeignFunction(name.name) || FUNCTIONS.has(name.name))) {
      const message = `${name.name} is no function here, and is read as the product ${pieces.join(" * ")}`;
      this.report(name.name, () =>
        warning("ambiguous-name", name.span, message, "if a product is meant, put a space or * between the names"),
      );
    }
    if (!this.splits.has(name.name)) this.splits.set(name.name, { name, pieces });
    return piecesOf(name, pieces);
  }

  isCalled({ name, span }: Name, around: Surroundings, call: Call): boolean {
    const isDoubtful = couldBeProduct(call);
    if (!hasValue(name, this.known, around)) return true;
    if (CORE_FUNCTIONS.has(name) || (FUNCTIONS.has(name) && !isDoubtful)) {
      const hint = `to multiply by your ${name}, write ${name} * (…)`;
      if (isDoubtful)
        this.report(name, () => warning("ambiguous-name", span, `here ${name} is read as the function`, hint));
      return true;
    }
    if (!isDoubtful) {
      this.faults += 1;
      const hint = `to index, write ${name}[${textOf(call.brackets).slice(1, -1).slice(0, 40)}]`;
      this.report(`${name}()`, () => error("round-bracket-index", call.span, `${name} is not a function`, hint));
    }
    return false;
  }

  /** In `var x <= 3 integer`, a known name wins over the kind. */
  settleKinds(declaration: VarDeclaration): VarDeclaration {
    if (!declaration.asProduct) return declaration;
    const { words, ...bounds } = declaration.asProduct;
    if (words.some(({ name }) => readingsOf(name, this.known, TOP_LEVEL).length !== 1)) return declaration;
    return { ...declaration, ...bounds, kinds: [] };
  }

  private report(key: string, make: () => Diagnostic): void {
    if (this.reported.has(key) || this.diagnostics.length >= LIMITS.diagnostics) return;
    this.reported.add(key);
    this.diagnostics.push(make());
  }
}

/** Words that have a meaning of their own unless they are known names, or split into some. */
function builtInWord({ name, span }: Name, { indexed }: Surroundings): Expression | undefined {
  if (name === "im") return { kind: "imaginary", span };
  return name === "end" && indexed ? { kind: "end", ...indexed, span } : undefined;
}

function ambiguous({ name, span }: Name, readings: readonly string[][]): Diagnostic {
  const [first, second] = readings.map((pieces) => pieces.join(" * "));
  return error("ambiguous-name", span, `${name} could be ${first} or ${second}`, "put a space or * between the names");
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

function warnOfSeveral(inferred: readonly Name[]): Diagnostic {
  const list =
    inferred
      .slice(0, 12)
      .map(({ name }) => name)
      .join(", ") + (inferred.length > 12 ? ", …" : "");
  const hint = `if that is right, declare them with var ${list}; otherwise supply the data that is missing`;
  return warning(
    "inferred-variables",
    inferred[0].span,
    `these names have no data, and are taken as variables: ${list}`,
    hint,
  );
}

export function resolveNames({ statements }: Program, dataNames: readonly string[]): ResolvedProgram {
  const known = new Set(dataNames);
  for (const statement of statements) for (const { name } of namesDefinedBy(statement)) known.add(name);
  const dimensions = new Set<string>();
  for (const length of statements.flatMap(declarationsOf).flatMap(({ shape }) => shape ?? [])) {
    if (length.kind === "name" && !BUILT_IN_CONSTANTS.has(length.name)) dimensions.add(length.name);
  }
  for (const name of dimensions) known.add(name);

  const hasVarLine = statements.some((line) => sets(line, "var"));
  const inferred = hasVarLine ? [] : inferVariables(statements, known);
  for (const { name } of inferred) known.add(name);

  const isBroken = (attempt: string): boolean =>
    statements.some((line) => line.kind === "broken" && line.attempt === attempt);
  const resolver = new Resolver(known, isBroken("data") || (!hasVarLine && (isBroken("objective") || isBroken("let"))));
  const rewriter = new Rewriter(resolver);
  const resolved = statements.map((statement) => {
    const { faults } = resolver;
    const settled =
      statement.kind === "var"
        ? { ...statement, declarations: statement.declarations.map((item) => resolver.settleKinds(item)) }
        : statement;
    const rewritten = rewriteStatement(settled, rewriter);
    return resolver.faults === faults ? rewritten : asBroken(statement);
  });
  const { diagnostics, used, splits } = resolver;
  const hasData = dataNames.length > 0 || statements.some((line) => sets(line, "param"));
  if (inferred.length > 1 && hasData) diagnostics.push(warnOfSeveral(inferred));
  return { statements: resolved, inferred, dimensions, used, splits: [...splits.values()], diagnostics };
}
