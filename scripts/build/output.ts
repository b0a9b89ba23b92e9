import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Writes a file of the project so that a reader sees its old content or its new, never a part. */
export function publish(path: string, text: string | Uint8Array, mode: number = 0o644): void {
  const target = join(ROOT, path);
  const draft = `${target}.${process.pid}.draft`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, text, { mode });
  renameSync(draft, target);
}

/** Removes what earlier builds left in a folder. */
export function prune(folder: string, kept: ReadonlySet<string>): void {
  for (const path of readdirSync(join(ROOT, folder)).map((name) => join(folder, name))) {
    if (!kept.has(path)) rmSync(join(ROOT, path), { force: true });
  }
}
