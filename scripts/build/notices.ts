import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "./output.js";

const RULE = "=".repeat(80);
const COMPILED = new Map([
  ["scs-solver", "scs-notices.txt"],
  ["highs", "highs-notices.txt"],
]);

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to ship.`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  // Its licence file leaves out the code that its binary is compiled from.
  const more = COMPILED.get(name);
  for (const file of more ? [more, "emscripten-notices.txt"] : [])
    texts.push(readFileSync(new URL(file, import.meta.url), "utf8").trim());
  return [`${RULE}\n${name} ${version} (${license})\n${RULE}`, ...texts].join("\n\n");
}

/** The licences of the packages that the given files belong to. */
export function notices(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => noticeOf(resolve(ROOT, folder)));
  return `${["qcqp includes code of these packages.", ...sections].join("\n\n")}\n`;
}
