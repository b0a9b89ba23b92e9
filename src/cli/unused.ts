import { resolvePath } from "../api/files.js";
import { isError, ModelError, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { readEntries } from "../formats/data/read.js";
import { decodeText } from "../formats/decode.js";
import { namesDefinedBy } from "../ir/names/known.js";
import { resolveNames } from "../ir/names/resolve.js";
import { didYouMean } from "../ir/names/suggestion.js";
import { parse } from "../parser/parse.js";
import type { Program, Statement } from "../parser/syntax.js";
import { markedText } from "../report/diagnostic.js";
import type { Supplied } from "./data.js";
import type { ModelText } from "./model-text.js";

function namesOf({ statements }: Program, kind: Statement["kind"]): string[] {
  return statements
    .filter((line) => line.kind === kind)
    .flatMap(namesDefinedBy)
    .map(({ name }) => name);
}

/** The names in the model's own `data` files, which decide how `Qx` splits. */
function namesInFiles({ statements }: Program, { options: { file, readFile } }: ModelText & Supplied): string[] {
  return statements.flatMap((line) => {
    if (line.kind !== "data") return [];
    const path = resolvePath(line.file.value, file);
    try {
      return [...readEntries(readFile(path), path).keys()];
    } catch {
      return [];
    }
  });
}

function programOf({ source, options: { file } }: ModelText & Supplied): Program | undefined {
  try {
    const { program, diagnostics } = parse({ text: decodeText(source, file) });
    return diagnostics.some(isError) ? undefined : program;
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

/** Those of the names that the model does not use, each with a hint if it looks like a misspelling. */
export function findUnused(input: ModelText & Supplied, names: readonly string[]): Map<string, string | undefined> {
  const program = programOf(input);
  if (!program) return new Map();
  const parameters = namesOf(program, "param");
  const declared = new Set([...parameters, ...namesOf(program, "var"), ...namesOf(program, "let")]);
  const doubtful = names.filter((name) => !declared.has(name));
  if (doubtful.length === 0) return new Map();
  const { used, diagnostics } = resolveNames(program, [...input.data.keys(), ...namesInFiles(program, input)]);
  const candidates = [
    ...diagnostics.filter(({ code }) => code === "unknown-name").map(markedText),
    ...parameters,
    ...used,
  ];
  const unused = doubtful.filter((name) => !used.has(name));
  return new Map(unused.map((name) => [name, didYouMean(name, candidates)]));
}

/** A warning for each name of the command line that has no effect. Faults of the model are left to the library. */
export function unusedNames(input: ModelText & Supplied): Diagnostic[] {
  const { format } = input.options;
  const warn = (name: string, reason: string, hint?: string): Diagnostic =>
    warning("unused-data", NOWHERE, `${input.named.get(name)?.flag} gives ${name}, but ${reason}`, hint);
  const names = [...input.named.keys()];
  if (format !== "qcqp")
    return names.map((name) => warn(name, `a model in ${format.toUpperCase()} format takes no data`));
  return [...findUnused(input, names)].map(([name, hint]) => warn(name, "the model does not use that name", hint));
}
