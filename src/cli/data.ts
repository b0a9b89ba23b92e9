import { existsSync } from "node:fs";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { splitPath } from "../formats/data/path.js";
import type { Table } from "../ir/data/table.js";
import { failUsage } from "./faults.js";
import type { Files } from "./files.js";
import type { ModelText } from "./model-text.js";

/** One `--data` or `--set`, with its argument. */
export interface DataOption {
  readonly flag: "--data" | "--set";
  readonly argument: string;
}

export interface Supplied {
  readonly data: ReadonlyMap<string, unknown>;
  /** The option that gave each name of its own, leaving out the names that a later `--set` builds on. */
  readonly named: ReadonlyMap<string, DataOption>;
  /** The file of each table that `--data NAME=FILE` read. */
  readonly tableFiles: ReadonlyMap<unknown, string>;
  /** About the files that a `--set` draws on. A model reports those of the tables that it uses itself. */
  readonly warnings: readonly Diagnostic[];
}

export function warningsOfTable(value: unknown): readonly Diagnostic[] {
  return (value as Partial<Table> | undefined)?.warnings ?? [];
}

const NAMED = /^\s*([\p{L}_][\p{L}\p{M}\p{N}_]*)\s*=(.*)$/su;
const PLAIN_NUMBER = /^\s*-?\d+(\.\d+)?(e[+-]?\d{1,2})?\s*$/i;

function splitName({ flag, argument }: DataOption): [name: string | undefined, rest: string] {
  const [, name, rest] = NAMED.exec(argument) ?? [];
  if (flag === "--data" && (name === undefined || existsSync(argument))) return [undefined, argument];
  if (name === undefined || rest.trim() === "") {
    const [form, example] =
      flag === "--set" ? ["NAME=EXPRESSION", "risk=0.04"] : ["FILE.json or NAME=FILE", "mu=returns.csv"];
    failUsage(`${flag} takes ${form}, but it is given "${argument}"`, `for example, ${flag} ${example}`);
  }
  return [name.normalize("NFC"), rest];
}

/** Applies the options in order, so that a later one wins. Readers and the evaluator are loaded only if needed. */
export async function loadData(options: readonly DataOption[], files: Files, model?: ModelText): Promise<Supplied> {
  const [data, named, tableFiles] = [
    new Map<string, unknown>(),
    new Map<string, DataOption>(),
    new Map<unknown, string>(),
  ];
  const warnings = new Set<Diagnostic>();
  for (const option of options) {
    const [name, text] = splitName(option);
    if (name === undefined) {
      const { readEntries } = await import("../formats/data/read.js");
      for (const [key, value] of readEntries(files.read(text), text)) data.set(key, value);
      continue;
    }
    if (option.flag === "--data") {
      const { readTable } = await import("../formats/data/read.js");
      data.set(name, readTable(files.read(splitPath(text).file), text));
      tableFiles.set(data.get(name), text);
    } else if (PLAIN_NUMBER.test(text)) data.set(name, Number(text));
    else {
      const { evaluateSetting } = await import("./evaluate.js");
      const { value, uses } = evaluateSetting({ text, file: `--set ${name}` }, data, model);
      for (const used of uses) for (const found of warningsOfTable(data.get(used))) warnings.add(found);
      data.set(name, value);
      for (const used of uses) named.delete(used);
    }
    named.set(name, option);
  }
  return { data, named, tableFiles, warnings: [...warnings] };
}
