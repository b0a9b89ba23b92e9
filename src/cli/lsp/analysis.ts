import { statSync } from "node:fs";
import type { Range } from "vscode-languageserver";
import type { Contents } from "../../api/files.js";
import { Front, type Bound } from "../../api/front.js";
import { placeOf, type Place } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { elaborateSensibly, type Reading } from "../../ir/build/readings.js";
import { resolveNames, type ResolvedProgram } from "../../ir/names/resolve.js";
import { Files } from "../files.js";
import { Symbols } from "./symbols.js";

export function rangeOf(where: Place | Span): Range {
  const { line, column, endLine, endColumn } = "source" in where ? placeOf(where) : where;
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** A model is read at each keystroke, which would drain a pipe, or wait on it for ever. */
export function readPlainFile(path: string): Uint8Array {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile() && !stats.isDirectory()) throw new Error("the editor reads no pipe or device");
  return new Files().readFile(path);
}

/** One state of a model's text and its files. Each stage is computed when it is first needed. */
export class Analysis {
  readonly front: Front;
  readonly contents: Contents;
  #bound?: Bound;
  #resolved?: ResolvedProgram;
  #reading?: Reading;
  #symbols?: Symbols;

  constructor(text: string, file: string | undefined) {
    // The parser drops a byte order mark, which would shift every place.
    this.front = new Front(text.replace(/^\uFEFF/, " "), { file });
    this.contents = this.front.read(new Map(), readPlainFile);
  }

  get text(): string {
    return this.front.source.text;
  }

  get bound(): Bound {
    return (this.#bound ??= this.front.bind(new Map(), this.contents));
  }

  /** It takes no arithmetic, unless the names have two readings. */
  get program(): ResolvedProgram {
    return this.resolved.rival ? this.reading.program : this.resolved;
  }

  get reading(): Reading {
    return (this.#reading ??= elaborateSensibly(this.resolved, this.bound.sources));
  }

  get symbols(): Symbols {
    return (this.#symbols ??= new Symbols(this.program));
  }

  private get resolved(): ResolvedProgram {
    return (this.#resolved ??= resolveNames(this.bound, [...this.bound.sources.supplied.keys()]));
  }
}
