import { fail, isError, ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { textOf } from "../../diagnostics/span.js";
import { check } from "../../index.js";
import type { Expression, Statement } from "../../parser/syntax.js";
import { renderResult } from "../../report/result.js";
import { renderValue } from "../../report/values.js";
import type { Result } from "../../types.js";
import type { Supplied } from "../data.js";
import { evaluateDespiteFaults } from "../evaluate.js";
import { failUsage } from "../faults.js";
import type { Files } from "../files.js";
import type { ModelText } from "../model-text.js";
import { solveWatched, type SolverFlags } from "../solving.js";
import type { Terminal } from "../terminal.js";
import { assemble, emptyDraft, entriesOfKind, traceBack, type Assembly, type Draft } from "./draft.js";
import { add, drop, withImpliedVariables } from "./edit.js";
import { readStatements, toEntries } from "./entry.js";

export interface SessionFlags extends SolverFlags {
  readonly full?: boolean;
}

type Value = ReturnType<typeof evaluateDespiteFaults>;

/** A model that is still growing may lack these. */
function isAwaited({ code }: Diagnostic): boolean {
  return code === "no-variables" || code === "missing-data";
}

function keyOf({ code, message }: Diagnostic): string {
  return `${code} ${message}`;
}

/** What stays when a line brings its own objective and constraints. */
function definitionsOf(draft: Draft): Draft {
  const entries = entriesOfKind(draft, "param", "data", "var", "let").filter(({ isImplied }) => !isImplied);
  return { ...draft, entries, imported: undefined };
}

function tracedFault(fault: unknown, ...assemblies: Assembly[]): unknown {
  return fault instanceof ModelError
    ? new ModelError(fault.diagnostics.map((item) => assemblies.reduce(traceBack, item)))
    : fault;
}

/** A model that grows line by line. A draft is adopted only when all the work on it has succeeded. */
export class Session {
  draft: Draft;
  solution?: { readonly draft: Draft; readonly result: Result };
  private readonly earlier: Draft[] = [];
  /** The warnings of the present model, which are not shown again. */
  private warned: Set<string> = new Set();
  /** Comments that were typed by themselves, which belong to the next statement. */
  private comments: string[] = [];

  constructor(
    readonly terminal: Terminal,
    readonly files: Files,
    readonly supplied: Supplied,
    readonly flags: SessionFlags,
  ) {
    this.draft = emptyDraft(supplied.data);
  }

  /** Takes one or more whole statements. */
  async enter(text: string): Promise<void> {
    const source = { text: text.normalize("NFC") };
    const statements = readStatements(source, true);
    const { entries, below } = toEntries(source, statements);
    const has = (kind: Statement["kind"]): boolean => statements.some((statement) => statement.kind === kind);
    const isWholeModel = has("objective") && has("subject-to");
    const additions = entries.filter(({ statement }) => statement.kind !== "expression");
    let { draft } = this;
    if (isWholeModel) draft = definitionsOf(draft);
    if (additions.length > 0) this.needStatements(draft);
    for (const statement of statements) this.refuseAssignment(statement);
    draft = additions.reduce(
      (sum, entry, k) => add(sum, k > 0 ? entry : { ...entry, above: [...this.comments, ...entry.above] }, this.files),
      draft,
    );
    let warnings: Diagnostic[] | undefined;
    if (isWholeModel) await this.solve(draft);
    else if (additions.length > 0) [draft, warnings] = this.verifyEdit(draft);
    for (const statement of statements) if (statement.kind === "expression") this.printValue(statement.value, draft);
    if (additions.length > 0) this.adopt(draft, warnings);
    this.comments = additions.length > 0 ? below : [...this.comments, ...below];
  }

  replace(draft: Draft): void {
    this.adopt(draft, this.verify(draft));
  }

  drop(name: string): void {
    this.needStatements();
    this.adopt(...this.verifyEdit(drop(this.draft, name, this.files)));
  }

  undo(): void {
    this.draft = this.earlier.pop() ?? failUsage("there is nothing to undo");
  }

  needStatements({ imported }: Draft = this.draft): void {
    if (imported)
      failUsage(
        `a model in ${imported.options.format.toUpperCase()} format has no statements to change or save`,
        "start another with :reset",
      );
  }

  async solve(draft: Draft = this.draft): Promise<void> {
    const { terminal, flags } = this;
    const result = await this.use((model) => solveWatched(model, draft.data, flags, terminal), draft);
    const assembly = assemble(draft);
    const isAboutRun = ({ code }: Diagnostic): boolean =>
      ["inaccurate", "stopped", "conflict-not-minimal"].includes(code);
    const diagnostics = result.diagnostics.map((item) => traceBack(item, assembly));
    this.warn(diagnostics.filter((item) => !isAboutRun(item)));
    terminal.report(diagnostics.filter(isAboutRun));
    terminal.print(renderResult(result, { style: terminal.style, isFull: flags.full }));
    if (result.objective !== undefined) this.solution = { draft, result };
  }

  /** Runs work on the model as the library takes it, and points its faults at what was typed. */
  async use<Outcome>(
    work: (model: ModelText) => Outcome | Promise<Outcome>,
    draft: Draft = this.draft,
  ): Promise<Outcome> {
    const assembly = assemble(draft);
    try {
      return await work(this.modelOf(draft, assembly));
    } catch (fault) {
      throw tracedFault(fault, assembly);
    }
  }

  private modelOf({ imported }: Draft, { source }: Assembly): ModelText {
    return imported ?? { source: source.text, options: { format: "qcqp", readFile: this.files.readFile } };
  }

  /** Throws the errors of a draft, or gives its warnings. */
  private verify(draft: Draft): Diagnostic[] {
    const assembly = assemble(draft);
    const { source, options } = this.modelOf(draft, assembly);
    const found = check(source, draft.data, options)
      .filter((item) => !isAwaited(item))
      .map((item) => traceBack(item, assembly));
    if (found.some(isError)) throw new ModelError(found.filter((item) => !this.warned.has(keyOf(item))));
    return found;
  }

  private verifyEdit(draft: Draft): [Draft, Diagnostic[]] {
    try {
      return [draft, this.verify(draft)];
    } catch (fault) {
      const declared = withImpliedVariables(this.draft, draft, this.files);
      if (!declared) throw fault;
      return [declared, this.verify(declared)];
    }
  }

  private adopt(draft: Draft, warnings?: readonly Diagnostic[]): void {
    this.earlier.push(this.draft);
    this.draft = draft;
    if (warnings) this.warn(warnings);
  }

  private warn(warnings: readonly Diagnostic[]): void {
    this.terminal.report(warnings.filter((item) => !this.warned.has(keyOf(item))));
    this.warned = new Set(warnings.map(keyOf));
  }

  /** The variables of a model from another format are only names for the numbers of its solution. */
  private evaluate({ span }: Expression, draft: Draft, variables?: Result["variables"]): Value {
    const source = { text: textOf(span), file: "<expression>" };
    const assembly = assemble(draft);
    const data = draft.imported ? new Map([...draft.data, ...Object.entries(variables ?? {})]) : draft.data;
    try {
      return evaluateDespiteFaults(source, {
        model: assembly.source.text,
        data,
        variables,
        readFile: this.files.readFile,
      });
    } catch (fault) {
      throw tracedFault(fault, assembly, { source, pieces: [{ start: 0, origin: span }] });
    }
  }

  /** A solution that no longer fits the model's variables still fits the model that it solved. */
  private evaluateAtSolution(expression: Expression, draft: Draft): Value {
    const { solution } = this;
    if (!solution) return undefined;
    for (const candidate of new Set([draft, solution.draft])) {
      try {
        const value = this.evaluate(expression, candidate, solution.result.variables);
        if (solution.draft !== draft) this.terminal.note("at the last solution; the model has changed since");
        return value;
      } catch (fault) {
        if (!(fault instanceof ModelError) || draft.imported) throw fault;
      }
    }
    return undefined;
  }

  private printValue(expression: Expression, draft: Draft): void {
    const isSolvedImport = draft.imported && this.solution?.draft === draft;
    const { value, labels } =
      (isSolvedImport ? undefined : this.evaluate(expression, draft)) ??
      this.evaluateAtSolution(expression, draft) ??
      fail(
        "no-solution",
        expression.span,
        "this depends on variables that have no values yet",
        "find them with :solve",
      );
    this.terminal.print(renderValue(value, labels, { style: this.terminal.style, isFull: this.flags.full }));
  }

  /** `risk = 0.05` is a constraint between two constants, but whoever types it means to change the parameter. */
  private refuseAssignment(statement: Statement): void {
    if (statement.kind !== "constraint" || statement.form !== "chain") return;
    if (!/^[\p{L}\p{N}_]+\s*=(?![=<>])/u.test(textOf(statement.span))) return;
    const isData = (side: Expression): boolean => {
      try {
        return this.evaluate(side, this.draft) !== undefined;
      } catch {
        return false;
      }
    };
    if (statement.sides[0][0].kind !== "name" || !statement.sides.flat().every(isData)) return;
    const name = textOf(statement.sides[0][0].span);
    fail(
      "bad-declaration",
      statement.span,
      `this would be a constraint without variables, not a new value of ${name}`,
      `write param ${name} = …`,
    );
  }
}
