import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { describeBatch } from "../../src/cli/progress.js";
import { DISC, qcqp, read, useScratchFolder, write } from "./support.js";

useScratchFolder();

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const rounded = (cell: string) => (cell !== "" && Number.isFinite(+cell) ? String(+(+cell).toFixed(4)) : cell);
const lines = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(",").map(rounded).join(","));

async function batch(
  model: string,
  scenarios: string | Uint8Array,
  { from = "s.csv", out = "out.csv", flags = [] } = {},
) {
  write({ "m.qcqp": model, [from]: scenarios });
  const run = await qcqp(["batch", "m.qcqp", "--scenarios", from, "--out", out, ...flags]);
  return { ...run, rows: existsSync(out) ? lines(read(out)) : undefined };
}

test("the rows are those of a sweep, and nothing else is left", async () => {
  const { code, rows, stderr } = await batch(DISC, "r\n-2\n25\n52\n");
  const sweep = await qcqp(["sweep", "m.qcqp", "--vary", "r=-2..52", "--steps", "3"]);
  expect([code, rows, stderr]).toEqual([0, lines(sweep.stdout), "3 scenarios: 1 infeasible, 2 optimal\n"]);
  expect(readdirSync(".").sort()).toEqual(["m.qcqp", "out.csv", "s.csv"]);
});

test("the rows of a search have its bound and its gap", async () => {
  const { rows } = await batch("var k >= 0 integer; maximize k st 2k <= r", "r\n-1\n2\n5\n");
  const sweep = await qcqp(["sweep", "m.qcqp", "--vary", "r=-1..5", "--steps", "3"]);
  expect(rows).toEqual([
    "r,status,objective,bound,gap,k",
    "-1,infeasible,,,,",
    "2,optimal,1,1,0,1",
    "5,optimal,2,2,0,2",
  ]);
  expect(lines(sweep.stdout)).toEqual(rows);
});

test("faulty scenarios are rows, and labels stay text", async () => {
  const { code, rows, stderr } = await batch(DISC, "day,r\n=a,25\nb,\nc,many\nd,1,2\ne,1\n");
  expect(rows).toEqual([
    "day,r,status,objective,x,y,error",
    `"'=a",25,optimal,25,3,4,`,
    expect.stringMatching(/^b,,error,,,,.*is empty/),
    expect.stringMatching(/^c,many,error,,,,.*needs a number/),
    expect.stringMatching(/^d,1,error,,,,.*3 cells/),
    "e,1,optimal,5,0.6,0.8,",
  ]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/gives day[^]*s\.csv:3:1/)]);
});

test.each([
  ["a byte-order mark and CRLF", "\ufeffr\r\n0.25\r\n\r\n"],
  ["semicolons and a decimal comma", "r;\n0,25;\n;\n"],
  ["quotes, a comment and a percentage", '# radii\n"r"\n"25%"'],
  ["a line that names the separator", "sep=;\nr\n0,25\n"],
  ["UTF-16", Buffer.from("\ufeffr\r\n0.25\r\n", "utf16le")],
])("scenarios may have %s", async (_, scenarios) => {
  expect((await batch(DISC, scenarios)).rows).toEqual(["r,status,objective,x,y", "0.25,optimal,2.5,0.3,0.4"]);
});

test("a title may stand above the header", async () => {
  const { rows } = await batch(DISC, "Radii of March,\n,\nday,r\na,25\n");
  expect(rows).toEqual(["day,r,status,objective,x,y", "a,25,optimal,25,3,4"]);
});

test("JSON Lines may change sizes and labels, and entries are matched by name", async () => {
  const model = "param c[assets]\nvar x[assets], t\nminimize sum_squares(x - c) + (t - 1)^2";
  const scenarios = '{"c": {"A": 1, "B": 2}}\n{"c": [1,\n{"c": {"B": 3, "C": 4}}\n';
  expect((await batch(model, scenarios, { from: "s.jsonl" })).rows).toEqual([
    "status,objective,x[A],x[B],x[C],t,error",
    "optimal,0,1,2,,1,",
    expect.stringMatching(/^error,,,,,,./),
    "optimal,0,,3,4,1,",
  ]);
});

test("JSON Lines are written, and both files may be compressed", async () => {
  await batch(DISC, gzipSync('{"r": 25}\n{"r": -1}\n'), { from: "s.jsonl.gz", out: "out.jsonl.gz" });
  const rows = gunzipSync(readFileSync("out.jsonl.gz")).toString().trimEnd().split("\n");
  expect(rows.map((row) => JSON.parse(row))).toEqual([
    { r: 25, status: "optimal", objective: expect.closeTo(25), x: expect.closeTo(3), y: expect.closeTo(4) },
    { r: -1, status: "infeasible", objective: null },
  ]);
});

test.each([
  ["integer", "var x integer\nmaximize x st 2x <= a + 1", "bound,gap,x", "2,2,0,2"],
  ["nonconvex", "nonconvex\nvar -1 <= x <= a\nmaximize x^2", "bound,gap,x", "16,16,0,4"],
  ["complex", "var z complex\nminimize abs(z - a)^2", "real(z),imag(z)", "0,4,0"],
  ["semidefinite", "var t\nminimize t st [t, a; a, t] >> 0", "t", "4,4"],
])("a model may be %s", async (_, model, columns, cells) => {
  const { rows, stderr } = await batch(`param a\n${model}`, "a\n4\n");
  expect(rows, stderr).toEqual([`a,status,objective,${columns}`, `4,optimal,${cells}`]);
});

test("a scenario that is out of time is a row", async () => {
  const { code, rows } = await batch(DISC, "r\n1\n2\n", { flags: ["--time-limit", "0"] });
  expect([code, rows.map((row) => row.split(",")[1])]).toEqual([5, ["status", "stopped", "stopped"]]);
});

test.each([
  ["maximize (x", "r\n1\n", {}, /m\.qcqp:1/],
  [`param c from "absent.csv"\n${DISC}`, "r\n1\n", {}, /cannot read absent\.csv/],
  ["param risk = 1\nmaximize x st x <= risk", "rsik\n1\n", {}, /uses none of the names[^]*risk/],
  [DISC, "1\n2\n", {}, /must name parameters/],
  [DISC, "r,r\n1,2\n", {}, /two columns/],
  [DISC, "r\n", {}, /no scenarios/],
  [DISC, '[{"r": 1}]', { from: "s.json" }, /one on each line/],
  [DISC, "r\n1\n", { out: "out.txt" }, /ends in \.csv or \.jsonl/],
  [DISC, "r\n1\n", { flags: ["--jobs", "0"] }, /--jobs takes/],
])("what is wrong with every scenario refuses the batch: %#", async (model, scenarios, options, message) => {
  expect(await batch(model, scenarios, options)).toMatchObject({
    rows: undefined,
    stderr: expect.stringMatching(message),
  });
});

test("the scenarios are not overwritten", async () => {
  expect(await batch(DISC, "r\n1\n", { out: "s.csv" })).toMatchObject({ code: 1, rows: ["r", "1"] });
});

test("the time left comes from the rows of this run", () => {
  expect(describeBatch(600, 1000, 500, 10)).toMatch(/ 600\/1000 {2}40 s left/);
});

test("the backtest of the examples runs", async () => {
  const [model, months] = ["examples/backtest.qcqp", "examples/data/months.csv"].map(inProject);
  const { stderr } = await qcqp(["batch", model, "--scenarios", months, "--out", "out.csv"]);
  expect([stderr, lines(read("out.csv"))[0]]).toEqual([
    "12 scenarios: 12 optimal\n",
    expect.stringMatching(/^t,.*w\[Alder\].*earned$/),
  ]);
});

describe("a batch that was ended", () => {
  const COUNT = 1500;
  const ARGS = ["batch", "m.qcqp", "--scenarios", "s.csv", "--out", "out.csv", "--jobs", "2"];
  const expected = (c: number) => Array.from({ length: COUNT }, (_, k) => `${k},optimal,${c * k},${k}`);

  async function endMidway(signal: NodeJS.Signals) {
    const scenarios = ["r", ...Array(COUNT).keys()].join("\n");
    write({ "m.qcqp": 'param r\ndata "c.json"\nmaximize c x st x <= r', "c.json": '{"c": 2}', "s.csv": scenarios });
    const child = spawn(process.execPath, [inProject("dist/cli.js"), ...ARGS], { stdio: "ignore" });
    await expect.poll(() => existsSync("out.csv"), { interval: 2, timeout: 60_000 }).toBe(true);
    child.kill(signal);
    return (await once(child, "exit"))[0];
  }

  test.each([
    ["SIGKILL", null],
    ["SIGINT", 5],
  ])("by %s goes on from its rows", async (signal, code) => {
    expect(await endMidway(signal)).toBe(code);
    appendFileSync("out.csv.resume", '{"line":');
    expect((await qcqp(ARGS)).stderr).toMatch(
      /^resuming after [\d,]+ of 1,500 scenarios\n1,500 scenarios: 1,500 optimal/,
    );
    expect([lines(read("out.csv")).slice(1), existsSync("out.csv.resume")]).toEqual([expected(2), false]);
  });

  test("starts again if a data file has changed", async () => {
    await endMidway("SIGKILL");
    write({ "c.json": '{"c": 3}' });
    expect((await qcqp(ARGS)).stderr).toMatch(/has changed/);
    expect(lines(read("out.csv")).slice(1)).toEqual(expected(3));
  });
});

test.each([
  [["work", "--queue", "redis://user:123/secret@127.0.0.1:0"]],
  [["work", "--queue", "http://:secret@127.0.0.1:0"]],
  [["work", "--queue", "redis://:secret%@127.0.0.1:0"]],
  [["work", "--queue", "redis://127.0.0.1:0", "--queu=redis://:secret@127.0.0.1:0"]],
  [["work", "--jobs", "redis://:se@cret secret@127.0.0.1:0"]],
  [["batch", "redis://:secret@127.0.0.1:0", "--scenarios", "s.csv", "--out", "out.csv"]],
])("a password is not printed with the fault in %j", async (args) => {
  const { code, stdout, stderr } = await qcqp(args);
  expect([code > 0, stdout + stderr]).toEqual([true, expect.not.stringContaining("secret")]);
});
