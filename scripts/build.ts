import { createRequire } from "node:module";
import { basename, join, relative } from "node:path";
import type { BuildOptions, OutputFile } from "esbuild";
import { buildKernels } from "./build-kernels.js";
import { deflatedBinaries } from "./build/binaries.js";
import { after, bundle, external, lateInflation, threadsFrom } from "./build/bundle.js";
import { bytecodeOf } from "./build/bytecode.js";
import { facade } from "./build/facade.js";
import { HIGHS_GLUE, packHighs } from "./build/highs.js";
import { onlySolving, threadModule, threadProgram, withoutSearch } from "./build/lean-thread.js";
import { notices } from "./build/notices.js";
import { prune, publish, ROOT } from "./build/output.js";
import { tighten } from "./build/tighten.js";
import { WORKBOOK } from "./build/workbook.js";
import { embedScs } from "./embed-scs.js";

const ENTRIES = { index: "src/index.ts", worker: "src/worker/index.ts" };
const THREAD = {
  source: "src/worker/serve.ts",
  filter: /\/generated\/thread\.js$/,
  options: { format: "iife", globalName: "thread" },
} as const;
/** Both entry points import this module from one file, so that there is one class `ModelError`. */
const SHARED = { source: "src/diagnostics/diagnostic.ts", filter: /\/diagnostic\.js$/ };
/** The CommonJS packages inside the command's bundle load Node's own modules with `require`. */
const REQUIRE =
  'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);';

/** The kernels hold code of AssemblyScript's standard library, which no bundle shows. */
const inputs: string[] = ["node_modules/assemblyscript/std"];

/** The kernels take longest, so all else is built while they compile. */
const kernels = buildKernels();

async function compileParts(entry: string, { plugins = [], ...options }: BuildOptions): Promise<readonly OutputFile[]> {
  const output = await bundle(entry, {
    ...options,
    plugins: [after(kernels, /\/generated\/kernels\.js$/), ...plugins],
  });
  inputs.push(...output.inputs);
  return output.files;
}

async function compile(entry: string, options: BuildOptions): Promise<string> {
  return (await compileParts(entry, options))[0].text;
}

async function buildThread(): Promise<string> {
  const text = await compile(THREAD.source, { ...THREAD.options, plugins: [onlySolving, lateInflation] });
  publish("src/worker/generated/thread.ts", `export const THREAD_SOURCE: string = ${JSON.stringify(text)};\n`);
  return text;
}

/** The code is CommonJS, and each ES module re-exports it, so a program that uses both ways loads it once. */
async function buildForNode(thread: Promise<string>): Promise<void> {
  const options: BuildOptions = { format: "cjs", platform: "node" };
  publish("dist/diagnostic.cjs", await compile(SHARED.source, options));
  publish("dist/workbook.cjs", await compile(WORKBOOK.source, options));
  await Promise.all(
    Object.entries(ENTRIES).map(async ([name, entry]) => {
      const body = `${name}-body.cjs`;
      publish(
        `dist/${body}`,
        await compile(entry, {
          ...options,
          plugins: [external(SHARED.filter, "./diagnostic.cjs"), after(thread, THREAD.filter), lateInflation],
        }),
      );
      const exported = createRequire(import.meta.url)(`../dist/${body}`);
      publish(`dist/${name}.cjs`, facade(`./${body}`, exported));
      publish(`dist/${name}.js`, `export { ${Object.keys(exported).join(", ")} } from "./${name}.cjs";\n`);
    }),
  );
}

/** A page downloads the search, HiGHS and the reader of workbooks only when a model needs them. */
async function buildForBrowsers(thread: Promise<string>): Promise<void> {
  const plugins = [
    external(SHARED.filter, "./diagnostic.js"),
    external(/^highs$|\/highs\/packed\.js$/, "./highs.js"),
    external(/\/whole-thread\.js$/, "./worker-search.js"),
    threadsFrom("src/worker/spawn-browser.ts"),
  ];
  const texts = new Map<string, string>();
  const add = async (name: string, text: Promise<string>): Promise<unknown> => texts.set(name, await text);
  const split: BuildOptions = { splitting: true, outdir: "dist/browser", chunkNames: "part-[hash]" };
  const library = compileParts(ENTRIES.index, { ...split, format: "esm", plugins: [...plugins, deflatedBinaries] });
  const lean = compile(THREAD.source, { ...THREAD.options, plugins: [onlySolving, withoutSearch, deflatedBinaries] });
  const program = threadProgram(lean.then((text) => tighten(text, "script")));
  await Promise.all([
    library.then((files) => Promise.all(files.map(({ path, text }) => add(basename(path), tighten(text, "module"))))),
    add("diagnostic.js", compile(SHARED.source, { format: "esm" })),
    add("workbook.js", compile(WORKBOOK.source, { format: "esm" })),
    add("highs.js", packHighs()),
    add(
      "worker.js",
      compile(ENTRIES.worker, { format: "esm", plugins: [...plugins, after(thread, THREAD.filter), program] }),
    ),
    add("worker-search.js", thread.then(threadModule)),
  ]);
  inputs.push(relative(ROOT, HIGHS_GLUE));
  const paths = [...texts.keys()].map((name) => join("dist", "browser", name));
  [...texts.values()].forEach((text, k) => publish(paths[k], text));
  prune("dist/browser", new Set(paths));
}

/** Each dynamic import is a file of its own, so a solve, which runs on a thread, never loads the library on the main one. */
async function buildCommand(thread: Promise<string>): Promise<void> {
  const split: BuildOptions = {
    splitting: true,
    outdir: "dist",
    entryPoints: { "cli/main": "src/cli/main.ts", "cli/lsp-thread": "src/cli/lsp/thread.ts" },
    chunkNames: "cli/[name]-[hash]",
    lineLimit: 0,
  };
  const files = await compileParts("src/cli/main.ts", {
    ...split,
    format: "esm",
    platform: "node",
    banner: { js: REQUIRE },
    plugins: [threadsFrom("src/cli/spawn.ts")],
  });
  const texts = new Map<string, string | Uint8Array>(files.map(({ path, text }) => [relative(ROOT, path), text]));
  texts
    .set(join("dist", "cli", "thread.js"), await thread)
    .set(join("dist", "cli", "thread.cache"), await bytecodeOf(await thread));
  for (const [path, text] of texts) publish(path, text);
  // It is one small file, so that the thread starts before any other is read.
  const plugins = [external(/^\.\/main\.js$/, "./cli/main.js")];
  const entry = await compile("src/cli/start.ts", { format: "esm", platform: "node", plugins });
  publish("dist/cli.js", `#!/usr/bin/env node\n${entry}`, 0o755);
  prune("dist/cli", new Set(texts.keys()));
}

embedScs();
const thread = buildThread();
const types = process.argv.includes("--fast") ? undefined : import("./build/declarations.js");
await Promise.all([
  kernels,
  types?.then(({ buildDeclarations }) => buildDeclarations()),
  buildForNode(thread),
  buildForBrowsers(thread),
  buildCommand(thread),
]);
publish("dist/THIRD-PARTY-NOTICES.txt", notices(inputs));
