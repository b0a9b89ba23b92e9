import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { ModelError } from "../../diagnostics/diagnostic.js";
import { NOWHERE, textOf } from "../../diagnostics/span.js";
import { toLabels } from "../../ir/data/entries.js";
import { toTable } from "../../ir/data/input.js";
import type { Family, Table } from "../../ir/data/table.js";
import { namesDefinedBy } from "../../ir/names/known.js";
import { parse } from "../../parser/parse.js";
import { writeWhole, type Files } from "../files.js";
import { assemble, entriesOfKind, type Draft } from "./draft.js";
import { freeFromFiles, parametersOf } from "./edit.js";
import { edited, entryOf, moved, type Entry } from "./entry.js";
import { jsonCollection, toJsonText, toLiteral } from "./literals.js";

/** An entry of a JSON file that is not data, such as a title, has no table. */
function tableOf(name: string, value: unknown): Table | Family | undefined {
  try {
    return toTable(value, name, NOWHERE);
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

/** What follows `param NAME` to give it this table, if the language can say it. */
function definitionOf(name: string, table: Table | Family, wholeFile: string | undefined): string | undefined {
  const literal = wholeFile === undefined && table.kind === "table" ? toLiteral(table) : undefined;
  if (wholeFile === undefined && literal === undefined) return undefined;
  const definition = literal === undefined ? `from "${wholeFile}"` : `= ${literal}`;
  const {
    program: { statements },
    diagnostics,
  } = parse({ text: `param ${name} ${definition}` });
  return diagnostics.length === 0 && namesDefinedBy(statements[0])[0]?.name === name ? definition : undefined;
}

/** Declared parameters keep their places and shapes, and the others come first. */
function withDefinitions(entries: readonly Entry[], definitions: ReadonlyMap<string, string>): Entry[] {
  const declared = new Set(entries.flatMap(parametersOf).map(({ name }) => name.name));
  const added = [...definitions]
    .filter(([name]) => !declared.has(name))
    .map(([name, definition]) => entryOf(`param ${name} ${definition}`));
  return [
    ...added,
    ...entries.map((entry) =>
      edited(
        entry,
        parametersOf(entry).flatMap(({ name: { name }, shape, isComplex, span }) => {
          const lengths = shape ? `[${shape.map((length) => textOf(length.span)).join(", ")}]` : "";
          return definitions.has(name)
            ? [[span, `${name}${lengths}${isComplex ? " complex" : ""} ${definitions.get(name)}`] as const]
            : [];
        }),
      ),
    ),
  ];
}

/** Writes the data beside the model, under a name at which nothing else is lost. */
function writeCompanion(modelFile: string, members: ReadonlyMap<string, string>): string {
  const text = `${jsonCollection([...members.values()], [...members.keys()], ",\n ")}\n`;
  for (let attempt = 1; ; attempt++) {
    const path = `${modelFile.replace(/\.qcqp(\.gz)?$/i, "")}.data${attempt > 1 ? `-${attempt}` : ""}.json`;
    if (!existsSync(path)) writeWhole(path, text);
    else if (statSync(path).size !== Buffer.byteLength(text) || readFileSync(path, "utf8") !== text) continue;
    return path;
  }
}

/**
 * Writes a model that solves by itself, and gives the files written. The session's own data becomes `param` statements
 * or, where those cannot hold it, a JSON file. `tableFiles` has the file of each value that is the whole of one.
 */
export function save(current: Draft, file: string, files: Files, tableFiles: ReadonlyMap<unknown, string>): string[] {
  const draft = freeFromFiles(current, [...current.data.keys()], files);
  const shadowed = new Set(
    entriesOfKind(draft, "var", "let").flatMap(({ statement }) => namesDefinedBy(statement).map(({ name }) => name)),
  );
  const [definitions, members] = [new Map<string, string>(), new Map<string, string>()];
  for (const [name, value] of draft.data) {
    if (shadowed.has(name)) continue;
    const table = tableOf(name, value);
    const definition = table && definitionOf(name, table, tableFiles.get(value));
    if (definition) definitions.set(name, definition);
    else if (table || toLabels(value)) members.set(name, table ? toJsonText(table) : JSON.stringify(value));
  }
  const entries = withDefinitions(draft.entries, definitions).map((entry) => moved(entry, ".", dirname(file)));
  const companions = members.size > 0 ? [writeCompanion(file, members)] : [];
  writeWhole(
    file,
    assemble({ ...draft, entries: [...companions.map((path) => entryOf(`data "${basename(path)}"`)), ...entries] })
      .source.text,
  );
  return [file, ...companions];
}
