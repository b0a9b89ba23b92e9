import type { Plugin } from "esbuild";

/** A module that can be awaited for ever, and tells the page why. See src/worker/spawn-browser.ts. */
const ASKS_FOR_SEARCH = 'export const then = () => postMessage("needs-search");';

/** Leaves out of a thread what the search loads on first use. */
export const withoutSearch: Plugin = {
  name: "without-search",
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ kind, importer }) =>
      kind === "dynamic-import" && /[\\/]src[\\/]search[\\/]/.test(importer)
        ? { path: "search", namespace: "absent" }
        : undefined,
    );
    plugin.onLoad({ filter: /^search$/, namespace: "absent" }, () => ({ contents: ASKS_FOR_SEARCH }));
  },
};

/** A thread calls only `solve` and `sweep`, so it does without the modules behind a model's other methods. */
export const onlySolving: Plugin = {
  name: "only-solving",
  setup(plugin) {
    plugin.onResolve({ filter: /\/(explain|export-scs|inspect|write)\.js$/ }, ({ importer }) =>
      importer.endsWith("compiled-model.ts") ? { path: "method", namespace: "absent" } : undefined,
    );
    plugin.onLoad({ filter: /^method$/, namespace: "absent" }, () => ({ contents: "module.exports = {};" }));
  },
};

export function threadModule(program: string): string {
  return `export const THREAD_SOURCE = ${JSON.stringify(program)};\n`;
}

/** Starts threads from another program than the generated one. */
export function threadProgram(program: Promise<string>): Plugin {
  return {
    name: "thread-program",
    setup: (plugin) =>
      plugin.onLoad({ filter: /[\\/]generated[\\/]thread\.ts$/ }, async () => ({
        contents: threadModule(await program),
      })),
  };
}
