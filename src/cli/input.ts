import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { extensionOf } from "../formats/data/path.js";
import type { Format, ReductionOptions } from "../types.js";
import { loadData, type DataOption, type Supplied } from "./data.js";
import { failUsage } from "./faults.js";
import { readStandardInput, type Files } from "./files.js";
import type { ModelText } from "./model-text.js";
import type { Terminal } from "./terminal.js";

/** The arguments by which every command finds its model and data. */
export interface InputFlags {
  readonly model?: string;
  /** The text after `-e`. */
  readonly eval?: string;
  readonly format?: Format;
  readonly dataOptions: readonly DataOption[];
}

/** The flags that say which cone program a model stands for. */
export type ReadingFlags = Pick<ReductionOptions, "reduction" | "nonconvex" | "relax">;

export function readingOptions({ reduction, nonconvex, relax }: ReadingFlags): ReadingFlags {
  return { reduction, nonconvex, relax };
}

export interface Input extends ModelText, Supplied {}

const FORMATS = new Map<string | undefined, Format>([
  ["mps", "mps"],
  ["qps", "mps"],
  ["lp", "lp"],
  ["cbf", "cbf"],
  ["dat-s", "sdpa"],
]);
const DATA_EXTENSIONS = new Set<string | undefined>([
  "json",
  "jsonl",
  "csv",
  "tsv",
  "xlsx",
  "mtx",
  "npy",
  "npz",
  "mat",
]);

export function formatOf(path: string): Format {
  return FORMATS.get(extensionOf(path)) ?? "qcqp";
}

export function isDataFile(path: string): boolean {
  return DATA_EXTENSIONS.has(extensionOf(path));
}

export function readModelFile(file: string, files: Files, format?: Format): ModelText {
  if (!format && isDataFile(file)) {
    failUsage(
      `${file} is named like data, not like a model`,
      "give data with --data, or the model's format with --format",
    );
  }
  return { source: files.read(file), options: { format: format ?? formatOf(file), file, readFile: files.readFile } };
}

export async function readModel(
  { model, eval: text, format }: InputFlags,
  files: Files,
  terminal: Terminal,
): Promise<ModelText> {
  if (model !== undefined && text !== undefined) {
    failUsage(`there are two models: ${model}, and the text after -e`, "put the whole text after -e in quotes");
  }
  if (model !== undefined && model !== "-") return readModelFile(model, files, format);
  if (model === undefined && text === undefined)
    failUsage("no model is given", "name a file, or - for standard input, or write -e TEXT");
  const source = text ?? (await readStandardInput(terminal.streams.stdin));
  return { source, options: { format: format ?? "qcqp", readFile: files.readFile } };
}

export async function readInput(flags: InputFlags, files: Files, terminal: Terminal): Promise<Input> {
  const model = await readModel(flags, files, terminal);
  return { ...model, ...(await loadData(flags.dataOptions, files, model)) };
}

/** What there is to say about the data. It may load the parser, so it is best begun while a solve is under way. */
export async function dataWarnings(input: Input): Promise<Diagnostic[]> {
  if (input.named.size === 0) return [...input.warnings];
  const { unusedNames } = await import("./unused.js");
  return [...input.warnings, ...unusedNames(input)];
}
