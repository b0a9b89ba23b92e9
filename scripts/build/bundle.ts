import { createRequire } from "node:module";
import { join } from "node:path";
import { build, type BuildOptions, type OutputFile, type Plugin } from "esbuild";
import { plainLodash } from "./lodash.js";
import { ROOT } from "./output.js";
import { portableScs } from "./scs-glue.js";
import { WORKBOOK, workbookPath } from "./workbook.js";

export interface Bundle {
  readonly files: readonly OutputFile[];
  /** The files that some of the output came from. */
  readonly inputs: readonly string[];
}

/** Leaves a module of the source out of a bundle, which imports `path` instead. */
export function external(filter: RegExp, path: string): Plugin {
  return {
    name: `external ${path}`,
    setup: (plugin) => plugin.onResolve({ filter }, () => ({ path, external: true })),
  };
}

/** Holds back the imports of a generated module until it is written. The rest of the source is read meanwhile. */
export function after(written: Promise<unknown>, filter: RegExp): Plugin {
  return { name: "after", setup: (plugin) => plugin.onResolve({ filter }, () => written.then(() => undefined)) };
}

/** Starts threads with another module than the one for Node.js programs. */
export function threadsFrom(module: string): Plugin {
  return {
    name: "threads",
    setup: (plugin) => plugin.onResolve({ filter: /\/spawn-node\.js$/ }, () => ({ path: join(ROOT, module) })),
  };
}

/** fflate fills its tables as it loads, so this loads it when it is first used. Only what is named here is kept. */
export const lateInflation: Plugin = {
  name: "late-inflation",
  setup(plugin) {
    const names = ["Gunzip", "Inflate", "Unzlib"];
    const modules = new Map([
      ["fflate", `module.exports = { ${names.map((name) => `get ${name}() { return require("used").${name}; }`)} };`],
      ["used", `export { ${names} } from "fflate";`],
    ]);
    plugin.onResolve({ filter: /^(fflate|used)$/ }, ({ path, importer }) =>
      importer === "used" ? undefined : { path, namespace: "late" },
    );
    plugin.onLoad({ filter: /./, namespace: "late" }, ({ path }) => ({
      contents: modules.get(path),
      resolveDir: ROOT,
    }));
  },
};

/** The factories that src/ir/functions/mathjs.ts uses. Through the index of mathjs, each bundle would read a thousand files. */
const FACTORIES = ["matrix/inv", "statistics/std", "statistics/variance"];
const mathjsFactories: Plugin = {
  name: "mathjs-factories",
  setup: (plugin) =>
    plugin.onLoad({ filter: /mathjs[\\/]lib[\\/]esm[\\/]index\.js$/ }, () => ({
      contents: FACTORIES.map((name) => `export * from "./function/${name}.js";`).join("\n"),
    })),
};

/** One entry point with all that it imports. Nothing is written. */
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
    lineLimit: options.platform === "node" ? 200 : 0,
    // These are dependencies, and are loaded from where they are installed.
    external: ["highs", "bullmq", "ioredis"],
    define: { CAN_REQUIRE: String(options.platform === "node") },
    legalComments: "none",
    logLevel: "warning",
    // The builds of these two for Node.js load modules for streams and threads, which are not used.
    alias: {
      fflate: "fflate/browser",
      papaparse: createRequire(import.meta.url).resolve("papaparse/papaparse.min.js"),
      // This build of SheetJS leaves out the formats that are not read.
      "@e965/xlsx": createRequire(import.meta.url).resolve("@e965/xlsx/dist/xlsx.mini.min.js"),
    },
    plugins: [...plugins, external(WORKBOOK.filter, workbookPath(options)), portableScs, plainLodash, mathjsFactories],
    ...options,
  });
  const inputs = Object.values(metafile!.outputs)
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  return { files: outputFiles!, inputs: inputs.map(([path]) => path) };
}
