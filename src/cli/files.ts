import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { NOWHERE, type Span } from "../diagnostics/span.js";
import { failUsage, reasonOf } from "./faults.js";

const CHUNK = 2 ** 16;

class TooLarge extends Error {
  override readonly message: string = `it is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`;
}

function failRead(name: string, fault: unknown, span: Span = NOWHERE): never {
  return fail(
    fault instanceof TooLarge ? "too-large" : "unreadable-file",
    span,
    `cannot read ${name}: ${reasonOf(fault)}`,
  );
}

/** A pipe or a device has no size, so its bytes are counted as they come. */
function readBytes(path: string): Uint8Array {
  const descriptor = fs.openSync(path, "r");
  try {
    const { size } = fs.fstatSync(descriptor);
    if (size > LIMITS.fileBytes) throw new TooLarge();
    const chunks: Buffer[] = [];
    for (let total = 0; total <= LIMITS.fileBytes;) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK));
      const count = fs.readSync(descriptor, chunk);
      if (count === 0) return new Uint8Array(Buffer.concat(chunks));
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw new TooLarge();
  } finally {
    fs.closeSync(descriptor);
  }
}

export async function readStandardInput(stream: Readable): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let total = 0;
  try {
    for await (const chunk of stream) {
      if ((total += chunk.length) > LIMITS.fileBytes) throw new TooLarge();
      chunks.push(chunk);
    }
  } catch (fault) {
    failRead("standard input", fault);
  }
  return new Uint8Array(Buffer.concat(chunks));
}

/** Where a path leads, through any links. The file need not exist, but its folder must. */
export function targetOf(path: string): string {
  return fs.existsSync(path)
    ? fs.realpathSync.native(path)
    : join(fs.realpathSync.native(dirname(path)), basename(path));
}

/** The same for any two paths to one file. */
function identityOf(path: string): string {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return !stats ? targetOf(path) : stats.isFile() && stats.ino !== 0n ? `${stats.dev}:${stats.ino}` : path;
}

/** Any failure of `work` becomes a diagnostic that names the file. */
export function writing(path: string, work: (existing: fs.Stats | undefined) => void): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error("it is a folder");
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    work(existing);
  } catch (fault) {
    fail("unwritable-file", NOWHERE, `cannot write ${path}: ${reasonOf(fault)}`);
  }
}

/** Makes a file beside the target, from where renaming it is atomic, and leaves nothing behind. */
function withTemporary(target: string, content: string | Uint8Array, use?: (temporary: string) => void): void {
  const temporary = join(dirname(target), `.qcqp-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    fs.writeFileSync(temporary, content, { flag: "wx" });
    use?.(temporary);
  } finally {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
}

/** The file is either whole or as it was. A pipe or a device is written to, never replaced. */
export function writeWhole(path: string, text: string): void {
  const content = /\.gz$/i.test(path) ? gzipSync(text) : text;
  writing(path, (existing) => {
    if (existing && !existing.isFile()) return fs.writeFileSync(path, content);
    const target = targetOf(path);
    withTemporary(target, content, (temporary) => {
      if (existing) fs.chmodSync(temporary, existing.mode);
      fs.renameSync(temporary, target);
    });
  });
}

/** The files of one run, none of which may be both read and written. Its outputs are tried before any work is done. */
export class Files {
  private readonly inputs: Set<string> = new Set();
  private readonly outputs: Set<string> = new Set();

  constructor(outputs: readonly (string | undefined)[] = []) {
    for (const path of outputs) {
      if (path === undefined) continue;
      this.checkOutput(path);
      this.outputs.add(identityOf(path));
    }
  }

  /** The library's `readFile`, which throws the bare reason. */
  readonly readFile = (path: string): Uint8Array => {
    try {
      const identity = identityOf(path);
      if (this.outputs.has(identity)) throw new Error("it is also an output of this run, which would overwrite it");
      const bytes = readBytes(path);
      this.inputs.add(identity);
      return bytes;
    } catch (fault) {
      throw fault instanceof TooLarge ? fault : new Error(reasonOf(fault));
    }
  };

  read(path: string, span: Span = NOWHERE): Uint8Array {
    try {
      return this.readFile(path);
    } catch (fault) {
      return failRead(path, fault, span);
    }
  }

  /** For a file that its reader opens by itself. */
  checkInput(path: string): void {
    if (fs.existsSync(path) && this.outputs.has(identityOf(path)))
      failRead(path, new Error("it is also an output of this run, which would overwrite it"));
  }

  checkOutput(path: string): void {
    if (path === "") failUsage("the name of an output file is empty");
    writing(path, (existing) => {
      if (this.inputs.has(identityOf(path))) throw new Error("the model's data is read from it");
      if (this.outputs.has(identityOf(path))) throw new Error("it is given for two outputs");
      if (!existing || existing.isFile()) withTemporary(targetOf(path), "");
    });
  }
}
