import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export async function run(folder: string, command: string, ...values: string[]) {
  try {
    return (await promisify(execFile)(command, values, { cwd: folder })).stdout.trim();
  } catch (fault) {
    throw new Error(`${(fault as Error).message}\n${(fault as { stdout: string }).stdout}`);
  }
}

/**
 * Packs the built package and installs it, offline, in a new project outside the checkout. It packs a copy without
 * scripts, since `npm pack` would build again under the tests that are using dist. The caller removes `folder`.
 */
export async function installPackage() {
  const folder = mkdtempSync(join(tmpdir(), "qcqp-"));
  const [copy, app] = [join(folder, "copy"), join(folder, "app")];
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const path of [...manifest.files, "LICENSE", "README.md"]) {
    if (existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  mkdirSync(app);
  writeFileSync(join(app, "package.json"), '{ "private": true }');
  const npm = (place: string, ...values: string[]) =>
    run(place, "npm", ...values, "--offline", "--no-audit", "--no-fund", `--cache=${join(folder, "cache")}`);
  await npm(copy, "pack");
  // Offline, the dependencies come from the checkout's own copies.
  for (const name of Object.keys(manifest.dependencies)) await npm(copy, "pack", join(ROOT, "node_modules", name));
  const archives = readdirSync(copy).filter((name) => name.endsWith(".tgz"));
  await npm(app, "install", ...archives.map((name) => join(copy, name)));
  return { folder, app };
}
