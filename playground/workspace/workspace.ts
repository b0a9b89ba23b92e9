import { strFromU8, strToU8 } from "fflate";
import type { SourceOptions } from "qcqp";

/** A parameter that a slider has moved. It holds for as long as the text gives the parameter the value `base`. */
export interface Setting {
  readonly name: string;
  readonly value: number;
  readonly base: number;
}

/** All that decides an answer. */
export interface Workspace {
  readonly source: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly settings: readonly Setting[];
}

export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/s, "");
}

export function isWorkbookName(file: string): boolean {
  return /\.xls[xm]$/i.test(file);
}

/** A page learns no folders from a dropped file, so files go by their names alone. */
export function optionsOf({ files }: Workspace): SourceOptions {
  return {
    readFile(path) {
      const content = files.get(baseName(path));
      if (!content) throw new Error("no such file has been added; drop it on the page");
      return content;
    },
  };
}

export function dataOf({ settings }: Pick<Workspace, "settings">): Map<string, number> {
  return new Map(settings.map(({ name, value }) => [name, value]));
}

/** Neither a link nor a browser's storage holds more than this, and serializing much more would hold up the page. */
export const MOST_BYTES = 2 ** 22;

export function isSmall({ source, files }: Workspace): boolean {
  return [...files.values()].reduce((sum, { length }) => sum + length, source.length) <= MOST_BYTES;
}

/** Version 1 of the form that links and drafts have. Each character of a file's content stands for one byte. */
export function serialize({ source, files, settings }: Workspace): string {
  return JSON.stringify({
    source,
    files: [...files].map(([name, bytes]) => ({ name, content: strFromU8(bytes, true) })),
    settings,
  });
}

/** Throws unless the text is what `serialize` writes. */
export function deserialize(text: string): Workspace {
  const {
    source,
    files = [],
    settings = [],
  } = JSON.parse(text) as { source: string; files?: { name: string; content: string }[]; settings?: Setting[] };
  const isSound =
    typeof source === "string" &&
    files.every(({ name, content }) => typeof name === "string" && typeof content === "string") &&
    settings.every(
      ({ name, value, base }) => typeof name === "string" && Number.isFinite(value) && Number.isFinite(base),
    );
  if (!isSound) throw new TypeError("not a workspace");
  return { source, files: new Map(files.map(({ name, content }) => [name, strToU8(content, true)])), settings };
}
