import { createRequire } from "node:module";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { ROOT } from "./output.js";
import { portableScs } from "./scs-glue.js";

export interface Bundle {
  readonly text: string;
  /** The files that some of the text came from. */
  readonly inputs: readonly string[];
}

/** Leaves a module of the source out of a bundle, which imports `path` instead. */
export function external(filter: RegExp, path: string): Plugin {
  return { name: `external ${path}`, setup: (plugin) => plugin.onResolve({ filter }, () => ({ path, external: true })) };
}

export const browserThreads: Plugin = {
  name: "browser-threads",
  setup: (plugin) => plugin.onResolve({ filter: /\/spawn-node\.js$/ }, () => ({ path: join(ROOT, "src/worker/spawn-browser.ts") })),
};

/** Puts a bundle in the place of a module of the source. */
export function substitute(filter: RegExp, contents: string): Plugin {
  return { name: `substitute ${filter}`, setup: (plugin) => plugin.onLoad({ filter }, () => ({ contents })) };
}

/** One entry point with all that it imports, as one text. */
export async function bundle(entry: string, { plugins = [], ...options }: BuildOptions): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    target: "es2022",
    minify: true,
    // Node.js prints the whole line at which an uncaught error was thrown.
    lineLimit: 200,
    legalComments: "none",
    logLevel: "warning",
    // The builds of these two for Node.js load modules for streams and threads, which are not used.
    alias: { fflate: "fflate/browser", papaparse: createRequire(import.meta.url).resolve("papaparse/papaparse.min.js") },
    plugins: [...plugins, portableScs],
    ...options,
  });
  const inputs = Object.entries(Object.values(metafile!.outputs)[0].inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  return { text: outputFiles![0].text, inputs: inputs.map(([path]) => path) };
}
