import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Writes a file of the project so that a reader sees its old content or its new, never a part. */
export function publish(path: string, text: string, mode: number = 0o644): void {
  const target = join(ROOT, path);
  if (existsSync(target) && readFileSync(target, "utf8") === text) return;
  const draft = `${target}.${process.pid}.draft`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, text, { mode });
  renameSync(draft, target);
}
