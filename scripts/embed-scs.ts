import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { publish } from "./build/output.js";

/** Puts the SCS binary into a module, so that no bundle has a `.wasm` file to locate. */
export function embedScs(): void {
  const binary = readFileSync(createRequire(import.meta.url).resolve("scs-solver/dist/scs.wasm"));
  publish("src/backend/scs/generated/wasm.ts", `export const SCS_WASM: string = "${binary.toString("base64")}";\n`);
}
