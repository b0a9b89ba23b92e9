import { createRequire } from "node:module";
import type { BuildOptions } from "esbuild";
import { buildKernels } from "./build-kernels.js";
import { browserThreads, bundle, external, substitute } from "./build/bundle.js";
import { notices } from "./build/notices.js";
import { publish } from "./build/output.js";
import { embedScs } from "./embed-scs.js";

const ENTRIES = { index: "src/index.ts", worker: "src/worker/index.ts" };
/** Both entry points import this module from one file, so that there is one class `ModelError`. */
const SHARED = { source: "src/diagnostics/diagnostic.ts", filter: /\/diagnostic\.js$/ };
/** The CommonJS packages inside the command's bundle load Node's own modules with `require`. */
const CLI_BANNER = '#!/usr/bin/env node\nimport { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);';

const inputs: string[] = [];

async function compile(entry: string, options: BuildOptions): Promise<string> {
  const output = await bundle(entry, options);
  inputs.push(...output.inputs);
  return output.text;
}

async function buildThread(): Promise<void> {
  const text = await compile("src/worker/serve.ts", { format: "iife", globalName: "thread", lineLimit: 0 });
  publish("src/worker/generated/thread.ts", `export const THREAD_SOURCE: string = ${JSON.stringify(text)};\n`);
}

/** The code is CommonJS, and each ES module re-exports it, so a program that uses both ways loads it once. */
async function buildForNode(): Promise<void> {
  const options: BuildOptions = { format: "cjs", platform: "node" };
  publish("dist/diagnostic.cjs", await compile(SHARED.source, options));
  await Promise.all(Object.entries(ENTRIES).map(async ([name, entry]) => {
    publish(`dist/${name}.cjs`, await compile(entry, { ...options, plugins: [external(SHARED.filter, "./diagnostic.cjs")] }));
    const names = Object.keys(createRequire(import.meta.url)(`../dist/${name}.cjs`));
    publish(`dist/${name}.js`, `export { ${names.join(", ")} } from "./${name}.cjs";\n`);
  }));
}

async function buildForBrowsers(): Promise<void> {
  publish("dist/browser/diagnostic.js", await compile(SHARED.source, { format: "esm" }));
  const plugins = [external(SHARED.filter, "./diagnostic.js"), browserThreads];
  await Promise.all(Object.entries(ENTRIES).map(async ([name, entry]) => {
    publish(`dist/browser/${name}.js`, await compile(entry, { format: "esm", plugins }));
  }));
}

async function buildCommand(): Promise<void> {
  // esbuild drops no unused code behind a dynamic import, and would take in all of mathjs.
  const plugins = [substitute(/functions[\\/]mathjs\.ts$/, await compile("src/ir/functions/mathjs.ts", { format: "esm" }))];
  publish("dist/cli.js", await compile("src/cli/main.ts", { format: "esm", platform: "node", plugins, banner: { js: CLI_BANNER } }), 0o755);
}

await buildKernels();
embedScs();
await buildThread();
await Promise.all([buildForNode(), buildForBrowsers(), buildCommand()]);
publish("dist/THIRD-PARTY-NOTICES.txt", notices(inputs));
if (!process.argv.includes("--fast")) (await import("./build/declarations.js")).buildDeclarations();
