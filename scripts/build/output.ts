import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Milliseconds for which a program that an earlier build made may still be loading its parts. */
const LINGER = 5 * 60_000;

/** Writes a file of the project so that a reader sees its old content or its new, never a part. */
export function publish(path: string, text: string, mode: number = 0o644): void {
  const target = join(ROOT, path);
  if (existsSync(target) && readFileSync(target, "utf8") === text) return utimesSync(target, new Date(), new Date());
  const draft = `${target}.${process.pid}.draft`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, text, { mode });
  renameSync(draft, target);
}

/** Removes what earlier builds left in a folder. */
export function prune(folder: string, kept: ReadonlySet<string>): void {
  for (const path of readdirSync(join(ROOT, folder)).map((name) => join(folder, name))) {
    const written = statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (!kept.has(path) && Date.now() - written > LINGER) rmSync(join(ROOT, path), { force: true });
  }
}
