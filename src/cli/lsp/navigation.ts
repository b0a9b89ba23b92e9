import { pathToFileURL } from "node:url";
import type { Range } from "vscode-languageserver";
import { DataFiles, filesOf, resolvePath } from "../../api/files.js";
import type { Span } from "../../diagnostics/span.js";
import { splitPath } from "../../formats/data/path.js";
import { rangeOf, type Analysis } from "./analysis.js";

/** The path in the last `data` statement whose file has the name, since that one wins. */
function originOf({ bound, front, contents }: Analysis, name: string): Span | undefined {
  if (!bound.sources.supplied.has(name)) return undefined;
  const files = new DataFiles(front.source.file);
  return bound.statements
    .flatMap((line) => (line.kind === "data" ? [line.file] : []))
    .findLast((file) => [...files.entries(file, contents).keys()].some((key) => key.normalize("NFKC") === name))?.span;
}

/** A path leads to its file. Without a `uri`, the place is in the model. */
export function definition(analysis: Analysis, offset: number): { uri?: string; range: Range } | undefined {
  const { source } = analysis.front;
  const path = filesOf(analysis.bound, new Map()).find(({ span }) => span.start <= offset && offset < span.end);
  if (path) {
    const { file } = splitPath(resolvePath(path.value, source.file));
    return { uri: pathToFileURL(file).href, range: rangeOf({ source, start: 0, end: 0 }) };
  }
  const [, binding] = analysis.symbols.at(offset) ?? [];
  const span = binding && (binding.definition ?? originOf(analysis, binding.name));
  return span && { range: rangeOf(span) };
}

export function references({ symbols }: Analysis, offset: number, withDefinition: boolean): Range[] {
  const [, binding] = symbols.at(offset) ?? [];
  if (!binding) return [];
  return symbols
    .placesOf(binding)
    .filter(({ start }) => withDefinition || start !== binding.definition?.start)
    .map(rangeOf);
}
