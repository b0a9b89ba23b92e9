import { createHash } from "node:crypto";
import packageJson from "../../../package.json" with { type: "json" };
import { filesOf, resolvePath } from "../../api/files.js";
import { fail, isError, ModelError, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { splitPath } from "../../formats/data/path.js";
import { decodeText } from "../../formats/decode.js";
import { quote } from "../../ir/data/entries.js";
import { parse } from "../../parser/parse.js";
import type { SolveOptions, SourceOptions } from "../../types.js";
import { failUsage } from "../faults.js";
import type { Files } from "../files.js";
import type { Input } from "../input.js";
import { findUnused } from "../unused.js";
import type { Survey } from "./scenario-file.js";
import type { Layout } from "./scenario.js";

/** All that it takes to solve any line of a batch, on any machine. It is plain data. */
export interface Plan {
  readonly source: string | Uint8Array;
  readonly data: ReadonlyMap<string, unknown>;
  /** The content of each file that the model names. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly options: Omit<SolveOptions & SourceOptions, "readFile" | "signal" | "onProgress">;
  readonly layout: Layout;
}

/** A file that cannot be read is a fault of the whole batch, unless scenarios give its parameter. */
function filesOfModel(
  { source, data, options: { file } }: Input,
  names: readonly string[],
  files: Files,
): Plan["files"] {
  const { program, diagnostics } = parse({ text: decodeText(source, file), file });
  if (diagnostics.some(isError)) throw new ModelError([...diagnostics]);
  const needed = filesOf(program, new Map([...data, ...names.map((name) => [name, 0] as const)]));
  const contents = new Map<string, Uint8Array>();
  for (const named of filesOf(program, data)) {
    const path = splitPath(resolvePath(named.value, file)).file;
    try {
      if (!contents.has(path)) contents.set(path, files.read(path, named.span));
    } catch (fault) {
      if (needed.includes(named)) throw fault;
    }
  }
  return contents;
}

/** Finds the faults that every scenario would have, and warns of the names that change nothing. */
export function planBatch(input: Input, survey: Survey, options: SolveOptions, files: Files): [Plan, Diagnostic[]] {
  const {
    source,
    data,
    options: { format, file },
  } = input;
  if (format !== "qcqp") failUsage(`a model in ${format.toUpperCase()} format takes no data, so it has no scenarios`);
  const { names, csv } = survey;
  const contents = filesOfModel(input, names, files);
  const whole = { ...input, data: new Map([...data, ...names.map((name) => [name, 0] as const)]) };
  const unused = findUnused(whole, [...new Set([...input.named.keys(), ...names])]);
  const labels = names.filter((name) => unused.has(name));
  if (labels.length === names.length) {
    const cause =
      names.length > 0
        ? `the model uses none of the names in ${survey.file}: ${labels.slice(0, 12).map(quote).join(", ")}`
        : `no line of ${survey.file} is a JSON object with data`;
    fail("data-shape", NOWHERE, cause, labels.map((name) => unused.get(name)).find(Boolean));
  }
  const warnings = [...unused]
    .filter(([name]) => name !== "")
    .map(([name, hint]) => {
      const giver = input.named.get(name)?.flag ?? survey.file;
      return warning("unused-data", NOWHERE, `${giver} gives ${name}, but the model does not use that name`, hint);
    });
  const layout = { file: survey.file, csv, labels };
  return [
    { source, data, files: contents, options: { ...options, format, file }, layout },
    [...input.warnings, ...warnings],
  ];
}

/** Equal for two batches only if their rows are. The paths by which files were reached do not count. */
export function fingerprintOf({ source, data, files, options }: Plan, { digest }: Survey): string {
  const hashOf = (bytes: ArrayBufferView): string =>
    createHash("sha256")
      .update(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength))
      .digest("hex");
  const parts = [packageJson.version, digest, source, [...data], [...files.values()], { ...options, file: undefined }];
  const text = JSON.stringify(parts, (key, value: unknown) => {
    if (key === "file") return undefined;
    if (typeof value === "number") return String(value);
    return ArrayBuffer.isView(value) ? hashOf(value) : value instanceof Map ? [...value] : value;
  });
  return hashOf(Buffer.from(text));
}
