import { fail, ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type { Name } from "../../parser/syntax.js";
import type { Labels } from "../model.js";
import { BUILT_IN_CONSTANTS } from "../names/known.js";
import type { LazyValue } from "../values/deferred.js";
import type { MatrixFamily } from "../values/family.js";
import { TermList } from "../values/terms.js";
import { checkSize } from "../values/value.js";

export interface Dimension {
  readonly length: number;
  readonly labels?: Labels;
  /** What set it, for messages. */
  readonly origin: string;
}

interface Definition {
  readonly compute: (use: Span) => LazyValue;
  state: "waiting" | "running" | "done" | "failed";
  value?: LazyValue;
  /** The terms that it may have lost to a weight of 0, whose domains pass to whatever uses it. */
  weighted?: ReadonlySet<number>;
}

/** Ends a piece of work whose fault has been reported already. */
export function abandon(): never {
  throw new ModelError([]);
}

/** The names of a model and their values, each computed at its first use, so that definitions may stand in any order. */
export class Scope {
  readonly terms: TermList = new TermList();
  readonly diagnostics: Diagnostic[] = [];
  readonly dimensions: Map<string, Dimension> = new Map();
  /** The names that have turned out to be families of matrices. */
  readonly families: Map<string, MatrixFamily> = new Map();
  /** Whether some piece of work has failed, with or without a diagnostic of its own. */
  hasFailed: boolean = false;
  private readonly definitions: Map<string, Definition> = new Map();
  private depth: number = 0;

  /** `dimensionNames` stand alone in some declared shape. */
  constructor(readonly dimensionNames: ReadonlySet<string>) {}

  define(name: string, compute: (use: Span) => LazyValue): void {
    this.definitions.set(name, { compute, state: "waiting" });
  }

  /** Its value will be computed again at its next use. */
  expire(name: string): void {
    const definition = this.definitions.get(name);
    if (definition) this.define(name, definition.compute);
  }

  isDefined(name: string): boolean {
    return this.definitions.has(name);
  }

  isComputed(name: string): boolean {
    return (this.definitions.get(name)?.state ?? "done") === "done";
  }

  isRunning(name: string): boolean {
    return this.definitions.get(name)?.state === "running";
  }

  lookup({ name, span }: Name): LazyValue {
    const definition = this.definitions.get(name);
    if (!definition) return BUILT_IN_CONSTANTS.get(name) ?? abandon();
    if (definition.state === "running") fail("circular-definition", span, `${name} is defined in terms of itself`);
    if (definition.state === "waiting") {
      checkSize(this.depth + 1, LIMITS.nesting, "definitions that each wait for a later one", span);
      definition.state = "running";
      this.depth += 1;
      const outer = this.terms.weighted;
      definition.weighted = this.terms.weighted = new Set();
      definition.value = this.attempt(() => definition.compute(span));
      this.terms.weighted = outer;
      this.depth -= 1;
      definition.state = definition.value === undefined ? "failed" : "done";
    }
    for (const place of definition.weighted ?? []) this.terms.weighted.add(place);
    return definition.value ?? abandon();
  }

  /** Runs a piece of work, and collects its faults so that the next piece can run too. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      this.hasFailed = true;
      for (const diagnostic of fault.diagnostics) this.report(diagnostic);
      return undefined;
    }
  }

  /** Warnings about a file, which may share a place. A file that is read twice warns once. */
  reportAll(warnings: readonly Diagnostic[]): void {
    for (const found of warnings.slice(0, Math.max(0, LIMITS.diagnostics / 2 - this.diagnostics.length))) {
      const isRepeat = ({ message, line, file }: Diagnostic): boolean =>
        message === found.message && line === found.line && file === found.file;
      if (!this.diagnostics.some(isRepeat)) this.diagnostics.push(found);
    }
  }

  report(diagnostic: Diagnostic): void {
    const isRepeat = ({ code, line, column, file }: Diagnostic): boolean =>
      code === diagnostic.code && line === diagnostic.line && column === diagnostic.column && file === diagnostic.file;
    if (this.diagnostics.length < LIMITS.diagnostics && !this.diagnostics.some(isRepeat))
      this.diagnostics.push(diagnostic);
  }
}
