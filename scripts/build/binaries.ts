import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateRawSync } from "node:zlib";
import type { Plugin } from "esbuild";
import { ROOT } from "./output.js";

const DECODER = join(ROOT, "src/linalg/base64.ts");
const INFLATING_DECODER = `import { inflateSync } from "fflate";
import { decodeBase64 as decode } from "./base64.js";
export const decodeBase64 = (text) => inflateSync(decode(text));`;

/** A string that is a WebAssembly binary in base64, which always starts with the same bytes. */
const BINARY = /"(AGFzbQ[\w+/=]*)"/g;

function deflated(base64: string): string {
  return deflateRawSync(Buffer.from(base64, "base64"), { level: 9 }).toString("base64");
}

/** For pages. Base64 hides a binary's repetitions from a server's gzip, so it is compressed before it is encoded. */
export const deflatedBinaries: Plugin = {
  name: "deflated-binaries",
  setup(plugin) {
    plugin.onLoad({ filter: /[\\/](linalg|scs)[\\/]generated[\\/]/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(BINARY, (_, base64: string) => `"${deflated(base64)}"`),
      loader: "ts",
    }));
    plugin.onResolve({ filter: /^\..*\/base64\.js$/ }, ({ namespace }) =>
      namespace === "file" ? { path: "base64", namespace: "inflating" } : { path: DECODER },
    );
    plugin.onLoad({ filter: /^base64$/, namespace: "inflating" }, () => ({
      contents: INFLATING_DECODER,
      resolveDir: dirname(DECODER),
    }));
  },
};
