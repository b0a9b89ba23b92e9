import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compile } from "../src/index.js";

const FOLDER = fileURLToPath(new URL("../examples/", import.meta.url));

export const EXAMPLES = readdirSync(FOLDER)
  .filter((name) => name.endsWith(".qcqp"))
  .map((name) => name.slice(0, -".qcqp".length));

/** The others are solved through a change of variables, whose way back no export holds. */
export const EXPORTABLE = EXAMPLES.filter((name) => name !== "sharpe-ratio");

export function example(name: string) {
  const file = `${FOLDER}${name}.qcqp`;
  return compile(readFileSync(file), { file, readFile: (path) => readFileSync(path) });
}
