import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { transform } from "esbuild";
import { edit, type Edit } from "./scs-glue.js";

const WASM = createRequire(import.meta.url).resolve("highs/runtime");
export const HIGHS_GLUE = join(dirname(WASM), "highs.mjs");

/** The glue that Emscripten wrote, without its branches that look for files. */
const EDITS: readonly Edit[] = [
  [/var ENVIRONMENT_IS_\w+=[^;]+;/g, ""],
  [/ENVIRONMENT_IS_\w+/g, "false"],
  [/import\.meta\.url/g, '""'],
  [/export default Module;/, ""],
];

/** An expression for a function from the gzipped binary, in base64, to a `HighsFactory`. */
const openWith = (glue: string): string => `(packed) => async () => {
  ${glue}
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compile(await new Response(stream).arrayBuffer());
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports, done) => void WebAssembly.instantiate(module, imports).then(done, reject);
    Module({ instantiateWasm }).then(resolve, reject);
  });
}`;

/** HiGHS for browsers, as one module with its binary inside, so that a bundler has no file to locate. See src/backend/highs/packed.d.ts. */
export async function packHighs(): Promise<string> {
  const glue = EDITS.reduce(edit, readFileSync(HIGHS_GLUE, "utf8"));
  const { code } = await transform(`var openHighs = ${openWith(glue)};`, { minify: true, target: "es2022" });
  const binary = gzipSync(readFileSync(WASM)).toString("base64");
  return `${code}export const BINARY = "${binary}";\nexport const GLUE = ${JSON.stringify(code)};\nexport default openHighs(BINARY);\n`;
}
