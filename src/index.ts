import { CompiledModel } from "./api/compiled-model.js";
import { asContent } from "./api/files.js";
import { Front } from "./api/front.js";
import { openModel } from "./api/open.js";
import { checkOptions, failOption, guarded } from "./api/options.js";
import { isError, ModelError, type Diagnostic } from "./diagnostics/diagnostic.js";
import { loadWorkbookReader as loadReader } from "./formats/data/workbook/decode.js";
import { readEntries, readTable } from "./formats/data/read.js";
import type { Data, Model, ReductionOptions, Result, SolveOptions, SourceOptions } from "./types.js";

export type { ScsCone, ScsData } from "./backend/emit.js";
export type { Code as DiagnosticCode } from "./diagnostics/catalogue.js";
export { ModelError, type Diagnostic, type Place } from "./diagnostics/diagnostic.js";
export { highlight } from "./parser/highlight.js";
export type {
  Complex,
  ConflictMember,
  ConstraintResult,
  Data,
  Evaluated,
  Explanation,
  Format,
  Inspection,
  Labels,
  Model,
  Progress,
  ReadFile,
  Recovery,
  ReductionOptions,
  Result,
  ScsExport,
  Shaped,
  SolveOptions,
  SolverName,
  SourceOptions,
  Start,
  Status,
  SweepOptions,
  SweepPoint,
  SweepRange,
  Triplets,
} from "./types.js";

/** Solves a model. Infeasible and unbounded are results; a fault in the model or its data throws `ModelError`. */
export async function solve(
  source: string | Uint8Array,
  data?: Data,
  options: SolveOptions & SourceOptions = {},
): Promise<Result> {
  return openModel(source, options).solve(data, options);
}

/** Parses a model once, to be solved again and again. Faults of syntax throw `ModelError` here. */
export function compile(source: string | Uint8Array, options: SourceOptions = {}): Model {
  const front = guarded(() => new Front(source, checkOptions(options)));
  if (front.syntaxFaults.some(isError)) throw new ModelError([...front.syntaxFaults]);
  return new CompiledModel(front, options.readFile);
}

/** Every fault and warning that can be found without solving. It never throws. */
export function check(
  source: string | Uint8Array,
  data?: Data,
  options: ReductionOptions & SourceOptions = {},
): Diagnostic[] {
  return CompiledModel.diagnose(() => openModel(source, options), data, options);
}

const templates = new WeakMap<TemplateStringsArray, Front>();

/** A model from a template. Each `${…}` is data, never source, and is called `${1}`, `${2}` and so on in messages. */
export function qcqp(strings: TemplateStringsArray, ...values: unknown[]): Model {
  if (!Array.isArray(strings?.raw))
    failOption("the first argument of the qcqp tag", "a template; use compile for a string", strings);
  const hole = (place: number): string => `\${${place}}`;
  const front =
    templates.get(strings) ??
    new Front(
      strings.raw.reduce((text, piece, k) => text + hole(k) + piece),
      {},
    );
  templates.set(strings, front);
  return new CompiledModel(front, undefined, new Map(values.map((value, k) => [hole(k + 1), value])));
}

/** One value of data from the content of a data file, with its labels. Pass it on as it is. */
export function readData(content: string | Uint8Array, file: string): object {
  return guarded(() => readTable(asContent(content) ?? failOption("the content", "text or bytes", content), file));
}

/** The named values in the content of a JSON file, a workbook, a NumPy archive or a MAT-file, to pass as data. */
export function readDataEntries(content: string | Uint8Array, file: string): Record<string, unknown> {
  return guarded(() =>
    Object.fromEntries(readEntries(asContent(content) ?? failOption("the content", "text or bytes", content), file)),
  );
}

/** In a browser, the functions that return at once can read `.xlsx` files only after this. Node.js never needs it. */
export function loadWorkbookReader(): Promise<void> {
  return loadReader();
}
