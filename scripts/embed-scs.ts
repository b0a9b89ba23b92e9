import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

/** Puts the SCS binary into a module, so that no bundle has a `.wasm` file to locate. */
export function embedScs(): void {
  const binary = readFileSync(createRequire(import.meta.url).resolve("scs-solver/dist/scs.wasm"));
  const folder = new URL("../src/backend/scs/generated/", import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL("wasm.ts", folder), `export const SCS_WASM: string = "${binary.toString("base64")}";\n`);
}
