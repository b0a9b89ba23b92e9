import { pathToFileURL } from "node:url";
import type * as Lsp from "vscode-languageserver";
import { CompiledModel } from "../../api/compiled-model.js";
import { filesOf, resolvePath } from "../../api/files.js";
import { isError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { splitPath } from "../../formats/data/path.js";
import { rangeOf, readPlainFile, type Analysis } from "./analysis.js";
import { fixesOf } from "./fixes.js";

export interface Finding {
  readonly diagnostic: Lsp.Diagnostic;
  readonly fixes: readonly { readonly title: string; readonly edit: Lsp.TextEdit }[];
}

const SEVERITY = { error: 1, warning: 2, information: 3 } as const;

/** Data that the model declares and leaves to the caller is no fault of its text. */
function severityOf(found: Diagnostic): Lsp.DiagnosticSeverity {
  const awaitsData = found.code === "missing-data" || /^supply \S+ as data/.test(found.hint ?? "");
  return awaitsData ? SEVERITY.information : isError(found) ? SEVERITY.error : SEVERITY.warning;
}

function findingOf(found: Diagnostic, { front: { source }, bound }: Analysis): Finding {
  const { code, file, line, hint } = found;
  const message = hint ? `${found.message}\nhint: ${hint}` : found.message;
  const diagnostic = { range: rangeOf(found), severity: severityOf(found), code, source: "qcqp", message };
  if (file === undefined || file === source.file) {
    const fixes = fixesOf(found, source).map(({ title, span, text }) => ({
      title,
      edit: { range: rangeOf(span), newText: text },
    }));
    return { diagnostic, fixes };
  }
  // A fault in a data file is shown where the model names that file.
  const path = splitPath(file).file;
  const paths = filesOf(bound, new Map());
  const named =
    paths.find(({ value }) => resolvePath(value, source.file) === file) ??
    paths.find(({ value }) => splitPath(resolvePath(value, source.file)).file === path);
  const location = { uri: pathToFileURL(path).href, range: diagnostic.range };
  return {
    diagnostic: {
      ...diagnostic,
      range: rangeOf(named?.span ?? { source, start: 0, end: 0 }),
      message: `${named?.value ?? file}:${line}: ${message}`,
      relatedInformation: [{ location, message: found.message }],
    },
    fixes: [],
  };
}

/** What `qcqp check` reports, and the files on which that depends. */
export function check(analysis: Analysis): { findings: Finding[]; files: string[] } {
  const { front, contents, bound } = analysis;
  const isBlank = bound.statements.length === 0 && bound.faults.length === 0;
  const found = isBlank ? [] : CompiledModel.diagnose(() => new CompiledModel(front, readPlainFile), undefined, {});
  return { findings: found.map((item) => findingOf(item, analysis)), files: [...contents.keys()] };
}
