import { ModelError } from "../../diagnostics/diagnostic.js";
import type { Subject } from "../../ir/data/entries.js";
import type { Family, Table, UnusableEntry } from "../../ir/data/table.js";
import type { Labels } from "../../ir/model.js";
import { wholeFile } from "../bytes.js";

/** A named value of a data file. All of these are plain data. */
export type Value = number | Labels | Table | Family;
export type Entry = Value | UnusableEntry;

/** The values of a file that holds several. Each is read when it is asked for, and may throw. */
export type Members = ReadonlyMap<string, () => Value>;

/** Keeps a fault, for `toTable` to throw if a model uses the value. */
export function entryOrFault(read: () => Entry): Entry {
  try {
    return read();
  } catch (fault) {
    if (!(fault instanceof ModelError)) throw fault;
    return { kind: "unusable", diagnostics: fault.diagnostics };
  }
}

/** A value in a binary file, whose entries have no places of their own. */
export function binarySubject(name: string, file: string): Subject {
  return { name, locate: () => wholeFile(file), allowsMissing: true };
}
