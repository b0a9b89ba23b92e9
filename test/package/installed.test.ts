import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sampleBytes } from "../formats/support.js";
import { installPackage, ROOT, run } from "./install.js";

/** The best point of the disc of radius 5 in the direction (3, 4) is (3, 4), with the objective 25. */
const MODEL = "maximize c'x st x'Qx + q'x <= b3";
const DATA = {
  c: [3, 4],
  Q: [
    [1, 0],
    [0, 1],
  ],
  q: [0, 0],
  b3: 25,
};
const PRINT = `solve(${JSON.stringify(MODEL)}, ${JSON.stringify(DATA)}, { solver: "scs" }).then((result) => console.log(result.solver.name, result.objective.toFixed(6)));`;

let folder: string;
let app: string;
beforeAll(async () => void ({ folder, app } = await installPackage()));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function runFile(name: string, text: string, ...flags: string[]) {
  writeFileSync(join(app, name), text);
  return run(app, process.execPath, ...flags, name);
}

test("the package brings only highs with it, and carries the notices of what it bundles", () => {
  expect(readdirSync(join(app, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["highs", "qcqp"]);
  const notices = readFileSync(join(app, "node_modules/qcqp/dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const holder of ["2010-2014 Emscripten authors", "Rich Felker", "libc++"]) expect(notices).toContain(holder);
  for (const name of [
    "@e965/xlsx",
    "assemblyscript",
    "vscode-languageserver",
    "chevrotain",
    "commander",
    "highs",
    "mathjs",
    "scs-solver",
  ])
    expect(notices).toMatch(new RegExp(`^${name} \\d`, "m"));
});

test("the command solves a model", async () => {
  writeFileSync(join(app, "model.qcqp"), MODEL);
  writeFileSync(join(app, "data.json"), JSON.stringify(DATA));
  const result = JSON.parse(
    await run(app, join(app, "node_modules/.bin/qcqp"), "solve", "model.qcqp", "--data", "data.json", "--json"),
  );
  expect(result).toMatchObject({ status: "optimal", variables: { x: [expect.closeTo(3, 8), expect.closeTo(4, 8)] } });
});

test.each(["qcqp", "qcqp/worker"])(
  "%s solves by import and by require, and compiles no JavaScript from text",
  async (name) => {
    const flag = "--disallow-code-generation-from-strings";
    expect(await runFile("main.mjs", `import { solve } from "${name}";\n${PRINT}`, flag)).toBe("scs 25.000000");
    expect(await runFile("main.cjs", `const { solve } = require("${name}");\n${PRINT}`, flag)).toBe("scs 25.000000");
  },
);

test.each(["qcqp", "qcqp/worker"])("%s loads its solver at the first call, and not before", async (name) => {
  const program = `const { solve } = require("${name}");
    const isLoaded = () => Object.keys(require.cache).some((path) => path.endsWith("-body.cjs"));
    const before = isLoaded();
    solve("maximize x st 2x <= 7").then(({ objective }) => console.log([before, objective.toFixed(6), isLoaded()].join(" ")));`;
  expect(await runFile("late.cjs", program)).toBe("false 3.500000 true");
});

test("what the README and the docs link to is in the package", () => {
  const home = join(app, "node_modules/qcqp");
  const pages = readdirSync(home, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".md"));
  const links = pages.flatMap((page) =>
    [...readFileSync(join(home, page), "utf8").matchAll(/\]\((?!https?:)([\w./-]+)(?:#[^)]*)?\)/g)].map(([, link]) =>
      join(dirname(page), link),
    ),
  );
  expect(links).toContain(join("grammar", "qcqp.ebnf"));
  expect(links.filter((link) => !existsSync(join(home, link)))).toEqual([]);
});

test("a workbook is read at once, and its reader is loaded only then", async () => {
  writeFileSync(join(app, "book.xlsx"), sampleBytes("book.xlsx"));
  const program = `const { readData } = require("qcqp");
    const isLoaded = () => Object.keys(require.cache).some((path) => path.endsWith("workbook.cjs"));
    console.log([isLoaded(), readData(require("node:fs").readFileSync("book.xlsx"), "book.xlsx").columnLabels, isLoaded()].join(" "));`;
  expect(await runFile("book.cjs", program)).toBe("false AAA,BBB true");
});

test("HiGHS is found by the command, the library and the worker, and is not loaded for a convex model", async () => {
  const whole = "var k integer; maximize k st 2k <= 7";
  const command = await run(folder, join(app, "node_modules/.bin/qcqp"), "solve", "-e", whole, "--json");
  expect(JSON.parse(command)).toMatchObject({ objective: 3, solver: { name: "highs" } });
  for (const name of ["qcqp", "qcqp/worker"]) {
    const script = `const { solve } = require("${name}");
      solve("maximize x st 2x <= 7").then(async () => {
        const isLoaded = Object.keys(require.cache).some((path) => path.includes("highs"));
        const { solver, objective } = await solve("${whole}");
        console.log(isLoaded, solver.name, objective);
      });`;
    writeFileSync(join(app, "whole.cjs"), script);
    expect(await run(folder, process.execPath, join(app, "whole.cjs"))).toBe("false highs 3");
  }
});

test("the worker still starts after an application for Node.js has been bundled", async () => {
  const { outputFiles } = buildSync({
    stdin: { contents: `import { solve } from "qcqp/worker";\n${PRINT}`, resolveDir: app },
    bundle: true,
    platform: "node",
    write: false,
  });
  writeFileSync(join(folder, "bundled.cjs"), outputFiles[0].text);
  expect(await run(folder, process.execPath, "bundled.cjs")).toBe("scs 25.000000");
});

test("there is one ModelError, and both module systems have the same exports", async () => {
  const output = await runFile(
    "same.cjs",
    `
    Promise.all([import("qcqp"), import("qcqp/worker")]).then((imported) => {
      const all = [...imported, require("qcqp"), require("qcqp/worker")];
      console.log(JSON.stringify([new Set(all.map((entry) => entry.ModelError)).size, ...all.map((entry) => Object.keys(entry).sort())]));
    });`,
  );
  const [classes, library, worker, ...required] = JSON.parse(output);
  expect(classes).toBe(1);
  expect(library).toEqual(expect.arrayContaining(["ModelError", "check", "compile", "qcqp", "solve"]));
  expect(worker).toEqual(["ModelError", "batch", "solve", "sweep"]);
  expect(required).toEqual([library, worker]);
});

test("a bundle for browsers asks for no module of Node.js", () => {
  const contents = 'export * as library from "qcqp"; export * as worker from "qcqp/worker";';
  const { outputFiles, warnings } = buildSync({
    stdin: { contents, resolveDir: app },
    bundle: true,
    platform: "browser",
    format: "esm",
    write: false,
    logLevel: "silent",
  });
  expect(warnings).toEqual([]);
  expect(outputFiles[0].text.match(/["']node:\w+|\brequire\(["']\w+/g)).toBeNull();
});

test.each([
  ["node16", "node16", "es2022", ["use.mts", "use.cts"]],
  ["bundler", "esnext", "es2022,dom", ["use.ts"]],
  ["node10", "commonjs", "es2022", ["use.ts"]],
])("the types resolve under %s, with no other package", async (resolution, module, lib, files) => {
  const text = `
    import { compile, ModelError, type Result } from "qcqp";
    import { solve, sweep, ModelError as WorkerError } from "qcqp/worker";
    export const results: Promise<Result>[] = [compile("minimize x^2").solve(), solve("minimize x^2", {}, { timeLimit: 1 })];
    export const points = sweep("minimize (x - a)^2", {}, { name: "a", from: 0, to: 1 }, { onPoint: ({ value }) => value.toFixed() });
    export const fault: ModelError = new WorkerError([]);
    // @ts-expect-error: there is no such solver.
    solve("minimize x^2", {}, { solver: "best" });`;
  for (const file of files) writeFileSync(join(app, file), text);
  const flags = [
    "--noEmit",
    "--strict",
    "--skipDefaultLibCheck",
    "--target",
    "es2022",
    "--lib",
    lib,
    "--module",
    module,
    "--moduleResolution",
    resolution,
  ];
  expect(await run(app, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, ...files)).toBe("");
});
