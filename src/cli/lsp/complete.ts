import { readdirSync } from "node:fs";
import type { CompletionItem } from "vscode-languageserver";
import { resolvePath } from "../../api/files.js";
import { lineSpan, positionOf, textOf } from "../../diagnostics/span.js";
import { FUNCTIONS } from "../../ir/functions/registry.js";
import { KEYWORDS } from "../repl/help.js";
import { rangeOf, type Analysis } from "./analysis.js";
import { ROLES } from "./hover.js";
import { globalsOf, IS_NAME } from "./symbols.js";

const KIND = { function: 3, variable: 6, keyword: 14, file: 17, folder: 19, constant: 21 } as const;

function filesIn(folder: string): CompletionItem[] {
  try {
    return readdirSync(folder || ".", { withFileTypes: true })
      .filter(({ name }) => !name.startsWith("."))
      .map((entry) => ({ label: entry.name, kind: entry.isDirectory() ? KIND.folder : KIND.file }));
  } catch {
    // A folder that cannot be read offers nothing.
    return [];
  }
}

/** A statement that is being typed has no tree, so its indices are taken from its text. */
function wordsAt({ program }: Analysis, offset: number, line: string): CompletionItem[] {
  const statement = program.statements.find(({ span }) => span.start <= offset && offset <= span.end);
  const loops = `${statement ? textOf(statement.span) : ""} ${line}`.matchAll(
    /(?:\bfor(?:all)?\s|∀|,)\s*([\p{L}_][\p{L}\p{N}_]*)(?:\s+in\b|\s*∈)/gu,
  );
  const items: CompletionItem[] = [
    ...[...loops].map(([, label]) => ({ label, kind: KIND.variable, detail: ROLES.index })),
    ...[...globalsOf(program).values()]
      .filter(({ name }) => IS_NAME.test(name))
      .map(({ name, role }) => ({
        label: name,
        kind: role === "var" || role === "inferred" || role === "let" ? KIND.variable : KIND.constant,
        detail: ROLES[role],
      })),
    ...[...FUNCTIONS.values()].map(({ name, usage, help }) => ({
      label: name,
      kind: KIND.function,
      detail: usage,
      documentation: help,
    })),
    ...KEYWORDS.map((label) => ({ label, kind: KIND.keyword })),
  ];
  return [...new Map(items.map((item) => [`${item.kind} ${item.label}`, item])).values()];
}

/** The model's own names come first. In a path, the choices are the files of its folder. */
export function complete(analysis: Analysis, offset: number): CompletionItem[] {
  const { source } = analysis.front;
  const line = lineSpan(source, positionOf(source, offset).line);
  const before = source.text.slice(line.start, offset);
  const replacing = (typed: string, items: CompletionItem[]): CompletionItem[] => {
    const range = rangeOf({ source, start: offset - typed.length, end: offset });
    return items.map((item, k) => ({
      ...item,
      sortText: String(k).padStart(6, "0"),
      textEdit: { range, newText: item.label },
    }));
  };
  const outside = before.replace(/"[^"]*"/g, "");
  if (/^[^"]*#/.test(outside)) return [];
  if (outside.includes('"')) {
    const [, folder, typed] = /\b(?:from|data)\s*"([^"]*[\\/]|)([^"\\/]*)$/.exec(before) ?? [];
    return folder === undefined ? [] : replacing(typed, filesIn(resolvePath(folder, source.file)));
  }
  // An editor also asks after the marks that start a path, which elsewhere divide or close a label.
  if (/["/]$/.test(before)) return [];
  const typed = /[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.exec(before.slice(-200))?.[0] ?? "";
  return replacing(typed, wordsAt(analysis, offset, textOf(line)));
}
