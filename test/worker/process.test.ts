import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { cube, DISC } from "./models.js";

const WORKER = new URL("../../dist/worker.js", import.meta.url).href;

/** What a program prints. It has to end by itself, so an idle worker that kept Node.js alive would fail each test. */
async function run(body: string, ...flags: string[]) {
  const program = `import { solve } from ${JSON.stringify(WORKER)};\n${body}`;
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [...flags, "--input-type=module", "-e", program],
    { timeout: 100_000 },
  );
  expect(stderr).toBe("");
  return stdout.trim().split("\n");
}

const printDisc = `console.log((await solve(${JSON.stringify(DISC)}, { r: 5 }, { timeLimit: 1000 })).objective.toFixed(6));`;
const printFault = (source: string) =>
  `await solve(${JSON.stringify(source)}).catch((fault) => console.log(fault.diagnostics[0].code));`;

test("a worker keeps Node.js alive while it works, and no longer", async () => {
  expect(await run(`${printDisc}\n${printDisc}`)).toEqual(["25.000000", "25.000000"]);
});

test("running out of WebAssembly memory is a diagnostic, and the next solve works", async () => {
  expect(await run(`${printFault(cube(36))}\n${printDisc}`, "--wasm-max-mem-pages=800")).toEqual([
    "out-of-memory",
    "25.000000",
  ]);
});

test("running out of JavaScript memory is a diagnostic, and the next solve works", async () => {
  const many = "var x[2000000]\nminimize sum(x) st x[i]^2 <= i for i in 1..2000000";
  expect(await run(`${printFault(many)}\n${printDisc}`, "--max-old-space-size=64")).toEqual([
    "out-of-memory",
    "25.000000",
  ]);
});
