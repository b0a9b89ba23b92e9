import { fail, ModelError } from "../diagnostics/diagnostic.js";
import { splitPath } from "../formats/data/path.js";
import { readEntries, readTable, type FileContent } from "../formats/data/read.js";
import { awaitsReader, isWorkbook, loadWorkbookReader } from "../formats/data/workbook/decode.js";
import type { Family, Table } from "../ir/data/table.js";
import { sameNumbers } from "../linalg/algebra.js";
import type { Program, Text } from "../parser/syntax.js";
import type { ReadFile } from "../types.js";

export type Content = string | Uint8Array;

/** What `readFile` gave for each path, or threw. */
export type Contents = ReadonlyMap<string, { readonly content?: unknown; readonly fault?: unknown }>;

/** A path in a model is relative to the model's own file, and may be written with either kind of slash. */
export function resolvePath(path: string, modelFile: string | undefined): string {
  const portable = path.replaceAll("\\", "/");
  const isAbsolute = /^(\/|[a-z][a-z0-9+.-]*:\/)/i.test(portable);
  return isAbsolute ? portable : (modelFile?.match(/^.*[\\/]/s)?.[0] ?? "") + portable;
}

/** The files that a program names, less those of parameters that supplied data overrides. */
export function filesOf({ statements }: Program, supplied: ReadonlyMap<string, unknown>): Text[] {
  return statements.flatMap((line) => {
    if (line.kind === "data") return [line.file];
    return line.kind === "param"
      ? line.declarations.flatMap(({ name, file }) => (file && !supplied.has(name.name) ? [file] : []))
      : [];
  });
}

export function readAll(paths: readonly string[], readFile: ReadFile | undefined): Contents {
  return new Map(
    !readFile
      ? []
      : [...new Set(paths.map((path) => splitPath(path).file))].map((path): [string, object] => {
          try {
            const content = readFile(path);
            // A caller that cannot wait never looks at the promise again.
            if (content instanceof Promise) content.catch(() => undefined);
            return [path, { content }];
          } catch (fault) {
            return [path, { fault }];
          }
        }),
  );
}

function needsReader(content: unknown): boolean {
  const bytes = asContent(content);
  return bytes instanceof Uint8Array && awaitsReader(bytes);
}

export function isPending(contents: Contents): boolean {
  return [...contents.values()].some(({ content }) => content instanceof Promise || needsReader(content));
}

export async function settle(contents: Contents): Promise<Contents> {
  const settled = async (content: unknown): Promise<unknown> => {
    if (needsReader(await content)) await loadWorkbookReader();
    return content;
  };
  const entries = [...contents].map(
    async ([path, entry]) =>
      [
        path,
        await settled(entry.content).then(
          (content) => ({ ...entry, content }),
          (fault: unknown) => ({ fault }),
        ),
      ] as const,
  );
  return new Map(await Promise.all(entries));
}

export function asContent(value: unknown): Content | undefined {
  if (typeof value === "string") return value;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return ArrayBuffer.isView(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : undefined;
}

export function sameContent(one: Content, other: Content | undefined): boolean {
  return typeof one === "string" || typeof other !== "object" ? one === other : sameNumbers(one, other);
}

const unchanging = new WeakSet<object>();

/** Promises that nobody changes this content, so that it need not be compared with a copy at each solve. */
export function markUnchanging<Value>(content: Value): Value {
  if (typeof content === "object" && content !== null) unchanging.add(content);
  return content;
}

/** A path that a hint quotes is to be typed into the model, where it starts from the model's folder. */
function withPathAsWritten(fault: unknown, path: string, written: string): unknown {
  if (!(fault instanceof ModelError)) return fault;
  const [resolved, own] = [path, written].map((text) => `"${splitPath(text).file}`);
  return new ModelError(
    fault.diagnostics.map((item) => (item.hint ? { ...item, hint: item.hint.split(resolved).join(own) } : item)),
  );
}

interface Parsed<Value> {
  /** What `readFile` gave, if that never changes. */
  readonly original?: unknown;
  readonly content?: Content;
  readonly value: Value;
}

/** Parses the data files of one model, and parses each again only when its content has changed. */
export class DataFiles {
  private readonly tables: Map<string, Parsed<Table | Family>> = new Map();
  private readonly objects: Map<string, Parsed<ReadonlyMap<string, unknown>>> = new Map();

  constructor(private readonly modelFile: string | undefined) {}

  table(file: Text, contents: Contents): Table | Family {
    return this.parse(file, contents, this.tables, readTable);
  }

  entries(file: Text, contents: Contents): ReadonlyMap<string, unknown> {
    return this.parse(file, contents, this.objects, readEntries);
  }

  private parse<Value>(
    { value: written, span }: Text,
    contents: Contents,
    cache: Map<string, Parsed<Value>>,
    read: (content: FileContent, file: string) => Value,
  ): Value {
    const path = resolvePath(written, this.modelFile);
    const entry = contents.get(splitPath(path).file);
    const readHere = (content: FileContent): Value => {
      try {
        return read(content, path);
      } catch (fault) {
        throw withPathAsWritten(fault, path, written);
      }
    };
    if (!entry)
      fail(
        "unreadable-file",
        span,
        `${written} is not read, because the library reads no file by itself`,
        "pass a readFile option, or supply the data directly",
      );
    if ("fault" in entry)
      fail(
        "unreadable-file",
        span,
        `cannot read ${splitPath(path).file}: ${entry.fault instanceof Error ? entry.fault.message : String(entry.fault)}`,
      );
    if (entry.content instanceof Promise)
      fail("unreadable-file", span, `readFile gave a promise for ${path}, and only solve and sweep can wait for one`);
    const last = cache.get(path);
    const original = unchanging.has(entry.content as object) ? entry.content : undefined;
    if (original && last?.original === original) return last.value;
    if (isWorkbook(entry.content)) {
      const value = readHere(entry.content);
      cache.set(path, { original, value });
      return value;
    }
    const content =
      asContent(entry.content) ?? fail("unreadable-file", span, `readFile gave neither text nor bytes for ${path}`);
    const parsed =
      last && sameContent(content, last.content) ? last : { content: content.slice(), value: readHere(content) };
    cache.set(path, { ...parsed, original });
    return parsed.value;
  }
}
