import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeEach, describe, expect, test } from "vitest";
import { run } from "../../src/cli/program.js";
import { solve } from "../../src/index.js";
import { DISC, fakeTerminal, qcqp, read, solveJson, useScratchFolder, write } from "./support.js";

useScratchFolder();
beforeEach(() => write({ "disc.qcqp": DISC }));

const LP = "Maximize\n obj: 2 a\nSubject To\n c1: a <= 4\nEnd\n";

describe("solve", () => {
  test("--json is the result of the library", async () => {
    const { code, solver, ...printed } = await solveJson("disc.qcqp");
    const { solver: own, ...expected } = await solve(DISC, {}, { file: "disc.qcqp" });
    expect([code, solver.name]).toEqual([0, own.name]);
    expect(printed).toEqual(expected);
    expect(printed.objective).toBeCloseTo(25, 9);
  });

  test.each([
    ["var x; minimize x st x >= 1, x <= 0", [], "infeasible", 3],
    ["var x; minimize x", [], "unbounded", 4],
    [DISC, ["--time-limit", "0"], "stopped", 5],
    ["var x; maximize x^2", [], "error", 1],
  ])("%s %j is %s", async (text, flags, status, code) => {
    expect(await solveJson("-e", text, ...flags)).toMatchObject({ status, code });
  });

  test("--no-conflict leaves the search out, and --conflict-time bounds it", async () => {
    const model = ["-e", "var x; a: x >= 1; b: x <= 0"];
    expect((await solveJson(...model)).conflict).toEqual(["a", "b"]);
    expect((await solveJson(...model, "--no-conflict")).conflict).toBeUndefined();
    const { stdout, stderr } = await qcqp(["solve", ...model, "--conflict-time", "1e-9"]);
    expect(stdout).toContain("may not be minimal");
    expect(stderr).toContain("--conflict-time");
  });

  test("the format comes from the name, or from --format", async () => {
    write({ "a.LP.gz": gzipSync(LP) });
    expect((await solveJson("a.LP.gz")).objective).toBeCloseTo(8);
    expect((await qcqp(["solve", "-", "--format", "lp"], { input: LP })).stdout).toContain("objective 8");
  });

  test("paths in a model are relative to it", async () => {
    write({ "m/a.qcqp": 'param c from "c.csv"\nmaximize c\'x st ||x|| <= 1', "m/c.csv": "3\n4\n" });
    expect((await solveJson("m/a.qcqp")).objective).toBeCloseTo(5);
  });

  test("an error shows its source", async () => {
    write({ "a.qcqp": "var x[2]\nminimize sum(x)\nsubject to\n\tcap: x'x <= rsik\nparam risk = 1\n" });
    const { code, stdout, stderr } = await qcqp(["solve", "a.qcqp"]);
    expect([code, stdout]).toEqual([1, ""]);
    expect(stderr).toMatchInlineSnapshot(`
      "error[unknown-name]: rsik is not defined
        --> a.qcqp:4:14
         |
       4 |     cap: x'x <= rsik
         |                 ^^^^
         |
      hint: did you mean risk?

      "
    `);
  });

  test("colour follows the terminal and NO_COLOR", async () => {
    const colours = async (options: object) => (await qcqp(["check", "disc.qcqp"], options)).stdout.includes("\x1b[");
    expect(await colours({})).toBe(false);
    expect(await colours({ isTTY: true })).toBe(true);
    expect(await colours({ isTTY: true, env: { NO_COLOR: "1" } })).toBe(false);
  });
});

describe("data", () => {
  test("options apply in order", async () => {
    write({ "r.json": '{"r": 100}', "r.csv": "4" });
    const objective = async (...args: string[]) => (await solveJson("disc.qcqp", ...args)).objective;
    expect(await objective("--set", "r=1", "--data", "r.json")).toBeCloseTo(50);
    expect(await objective("--data", "r.json", "--set", "r=1")).toBeCloseTo(5);
    expect(await objective("--data", "r=r.csv", "--set", "r=r^2")).toBeCloseTo(20);
  });

  test("--set may use the model's parameters, and keeps labels", async () => {
    const sized = await solveJson("-e", "param n = 4, c[n]; maximize c'x st ||x|| <= 1", "--set", "c=ones(n)");
    expect(sized.objective).toBeCloseTo(2);
    write({ "m.csv": "name,m\nA,3\nB,4\n" });
    const result = await solveJson(
      "-e",
      "param c[k]; var x[k]; maximize c'x st ||x|| <= 1",
      "--data",
      "m=m.csv",
      "--set",
      "c=2m",
    );
    expect(result).toMatchObject({ labels: { x: { rows: ["A", "B"] } }, diagnostics: [] });
  });

  test("a name that the model does not use earns a warning, also beside an error", async () => {
    const unused = { code: "unused-data", severity: "warning", hint: "did you mean risk?" };
    const text = "var x; maximize x st x <= risk";
    expect(await solveJson("-e", `param risk = 1; ${text}`, "--set", "rsik=2")).toMatchObject({
      code: 0,
      diagnostics: [unused],
    });
    expect(await solveJson("-e", text, "--set", "rsik=2")).toMatchObject({ code: 1, diagnostics: [{}, unused] });
  });

  test("a name inside a product is used", async () => {
    expect((await solveJson("-e", "var x; maximize x st Qx <= 1", "--set", "Q=2")).diagnostics).toEqual([]);
  });
});

describe("usage errors", () => {
  test.each([
    [["solv"], "did you mean solve?"],
    [["disc.qcqp"], "qcqp solve disc.qcqp"],
    [["solve"], "no model"],
    [["solve", "disc.qcqp", "-e", "x"], "two models"],
    [["solve", "disc.qcqp", "--jsno"], "did you mean --json?"],
    [["solve", "disc.qcqp", "--solver", "best"], "auto, scs, ipm"],
    [["solve", "disc.qcqp", "--tolerance", "2"], "between 0 and 1"],
    [["solve", "disc.qcqp", "--time-limit", "soon"], "seconds"],
    [["solve", "disc.qcqp", "--set", "r"], "NAME=EXPRESSION"],
    [["solve", "disc.qcqp", "--out", "a.txt"], ".csv or .json"],
    [["emit", "disc.qcqp"], "--to"],
    [["sweep", "disc.qcqp", "--vary", "r=1"], "NAME=FROM..TO"],
    [["sweep", "disc.qcqp", "--vary", "q=1..2"], "no parameter q"],
  ])("%j", async (args, words) => {
    expect(await qcqp(args)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(words) });
  });

  test("are JSON under --json", async () => {
    expect(await solveJson("--nope")).toMatchObject({
      code: 2,
      status: "error",
      diagnostics: [{ code: "bad-command" }],
    });
  });

  test("a fault of our own has the code internal", async () => {
    const { terminal, seen } = fakeTerminal();
    terminal.print = () => {
      throw new TypeError("broken");
    };
    expect(await run(["check", "disc.qcqp"], terminal)).toBe(1);
    expect(seen.stderr).toMatch(/^error\[internal\]: .*broken\nhint: .*\n\n$/);
  });
});

describe("files", () => {
  test("what cannot be read says why", async () => {
    mkdirSync("folder");
    write({ "huge.lp": "" });
    truncateSync("huge.lp", 2 ** 30);
    const said = async (file: string) => (await qcqp(["solve", file])).stderr.trim();
    expect(await said("none.qcqp")).toBe(
      "error[unreadable-file]: cannot read none.qcqp: there is no such file or folder",
    );
    expect(await said("folder")).toBe("error[unreadable-file]: cannot read folder: it is a folder");
    expect(await said("huge.lp")).toBe("error[too-large]: cannot read huge.lp: it is larger than the limit of 256 MB");
  });

  test("--out saves CSV or JSON, and leaves nothing else", async () => {
    await qcqp(["solve", "disc.qcqp", "--out", "a.csv"]);
    await qcqp(["solve", "disc.qcqp", "--out", "a.json"]);
    expect(read("a.csv")).toMatch(/^kind,name,row,column,value,dual,slack\nstatus,optimal,/);
    expect(JSON.parse(read("a.json")).variables.y).toBeCloseTo(4);
    expect(readdirSync(".")).toEqual(["a.csv", "a.json", "disc.qcqp"]);
  });

  test("an output that cannot be written is found before the model is looked at", async () => {
    const { code, diagnostics } = await solveJson("-e", "nonsense +", "--out", "none/a.csv");
    expect([code, diagnostics.map((item: { code: string }) => item.code)]).toEqual([1, ["unwritable-file"]]);
  });

  test("no input is overwritten, under any name", async () => {
    write({ "c.csv": "1\n2\n" });
    symlinkSync("c.csv", "link.csv");
    for (const args of [
      ["solve", "-e", "maximize c'x st ||x|| <= 1", "--data", "c=c.csv", "--out", "./c.csv"],
      ["solve", "-e", 'param c from "c.csv"; maximize c\'x st ||x|| <= 1', "--out", "link.csv"],
      ["emit", "disc.qcqp", "--to", "lp", "--out", "disc.qcqp"],
    ]) {
      expect(await qcqp(args)).toMatchObject({ code: 1, stderr: expect.stringContaining("overwrite") });
    }
    expect([read("c.csv"), read("disc.qcqp")]).toEqual(["1\n2\n", DISC]);
  });

  test("an old file survives a failed run, and keeps its links and mode in a good one", async () => {
    write({ "old.lp": "old" });
    chmodSync("old.lp", 0o600);
    symlinkSync("old.lp", "link.lp");
    await qcqp(["emit", "-e", "var x; minimize exp(x)", "--out", "link.lp"]);
    expect(read("old.lp")).toBe("old");
    await qcqp(["emit", "disc.qcqp", "--out", "link.lp"]);
    expect(read("old.lp")).toContain("Maximize");
    expect([lstatSync("link.lp").isSymbolicLink(), statSync("old.lp").mode & 0o777]).toEqual([true, 0o600]);
  });
});

describe("check, emit and explain", () => {
  test("check reports every fault at once", async () => {
    expect(await qcqp(["check", "disc.qcqp", "--json"])).toMatchObject({
      code: 0,
      stdout: '{"status":"ok","diagnostics":[]}\n',
    });
    const { code, stdout } = await qcqp(["check", "-e", "var x\nminimize x\nst x < 1\nx >= nope", "--json"]);
    expect([code, JSON.parse(stdout).diagnostics.map(({ line }: { line: number }) => line)]).toEqual([1, [3, 4]]);
  });

  test.each(["a.mps", "a.lp", "a.cbf", "a.mps.gz"])(
    "what emit writes to %s solves to the same optimum",
    async (file) => {
      expect((await qcqp(["emit", "disc.qcqp", "--out", file])).code).toBe(0);
      expect((await solveJson(file)).objective).toBeCloseTo(25, 5);
      if (file.endsWith(".gz")) expect(`${gunzipSync(readFileSync(file))}`).toContain("ROWS");
    },
  );

  test("emit --to scs prints the matrices", async () => {
    const { stdout } = await qcqp(["emit", "disc.qcqp", "--to", "scs"]);
    expect(Object.keys(JSON.parse(stdout))).toEqual(["data", "cone", "objective", "recover"]);
  });

  test("explain prints text, or two displays of LaTeX", async () => {
    expect((await qcqp(["explain", "disc.qcqp"])).stdout).toContain("ball");
    expect((await qcqp(["explain", "disc.qcqp", "--latex"])).stdout.match(/^\\[[\]]$/gm)).toEqual([
      "\\[",
      "\\]",
      "\\[",
      "\\]",
    ]);
  });
});

describe("sweep", () => {
  const rowsOf = (csv: string) =>
    csv
      .trim()
      .split("\n")
      .map((line) => line.split(","));

  test("an infeasible point is a row", async () => {
    const { code, stdout } = await qcqp(["sweep", "disc.qcqp", "--vary", "r=-1..9", "--steps", "3", "--plot", "a.svg"]);
    const [headings, first, ...rest] = rowsOf(stdout);
    expect([code, headings, first]).toEqual([
      0,
      ["r", "status", "objective", "x", "y"],
      ["-1", "infeasible", "", "", ""],
    ]);
    expect(rest.map(([r, , objective]) => [r, Number(objective).toFixed(6)])).toEqual([
      ["4", "10.000000"],
      ["9", "15.000000"],
    ]);
    expect(read("a.svg")).toMatch(/^<svg /);
  });

  test("the rows so far outlive a fault at a later value", async () => {
    const { code } = await qcqp([
      "sweep",
      "-e",
      "var x; minimize a x^2",
      "--vary",
      "a=1..-1",
      "--steps",
      "2",
      "--out",
      "a.csv",
    ]);
    expect([code, rowsOf(read("a.csv")).map(([a]) => a)]).toEqual([1, ["a", "1"]]);
  });

  test("Ctrl-C keeps the rows so far, and clears the progress bar", async () => {
    const { terminal, seen } = fakeTerminal({ isTTY: true });
    const running = run(["sweep", "disc.qcqp", "--vary", "r=1..2", "--steps", "100000", "--out", "a.csv"], terminal);
    await expect.poll(() => seen.stderr, { timeout: 60_000 }).toMatch(/ [1-9]\d*\/100000/);
    process.emit("SIGINT");
    expect(await running).toBe(5);
    const done = rowsOf(read("a.csv")).length - 1;
    expect(seen.stderr.split("\r\x1b[K").at(-1)).toContain(`stopped after ${done} of 100,000 points`);
  });
});
