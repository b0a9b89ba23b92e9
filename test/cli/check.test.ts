import { writeFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { sampleBytes } from "../formats/support.js";
import { qcqp, solveJson, useScratchFolder, write } from "./support.js";

useScratchFolder();
beforeEach(() => {
  write({ "r.csv": "Month,A,B\x1b[2J\n202401,,2\n202402,3,4\n" });
  writeFileSync("book.xlsx", sampleBytes("book.xlsx"));
});

test("check shows how each table was read, even beside a fault", async () => {
  const shown =
    "R from r.csv: 2×2, 1 missing cell\n  rows       202401, 202402\n  columns    A, B\ufffd[2J\n  first row  missing, 2\n";
  const run = (value) => qcqp(["check", "-e", `var x; minimize x st x >= sum(${value})`, "--data", "R=r.csv"]);
  expect(await run("dropmissing(R)")).toMatchObject({ code: 0, stdout: `${shown}ok\n` });
  expect(await run("R")).toMatchObject({ code: 1, stdout: shown });
});

test("check --json lists the tables", async () => {
  const { stdout } = await qcqp(["check", "--json", "-e", 'param R from "r.csv"; var x; minimize x st x >= R[2, 1]']);
  expect(JSON.parse(stdout).tables).toMatchObject([{ name: "R", shape: [2, 2], missing: 1, firstRow: [null, 2] }]);
});

test("a solve reads two sheets of a workbook, and aligns them", async () => {
  const model = 'param R from "book.xlsx", cap from "book.xlsx#My caps"; maximize R[1, :] w st w <= cap';
  expect((await solveJson("-e", model)).objective).toBeCloseTo(0.0125 * 3 + 0.025 * 4, 8);
});

test("a table that only --set draws on still warns", async () => {
  write({ "g.csv": "k,v\na,-999\nb,-999\n" });
  const { diagnostics } = await solveJson(
    "-e",
    "var x; minimize x st x >= s",
    "--data",
    "g=g.csv",
    "--set",
    "s=sum(g)",
  );
  expect(diagnostics).toMatchObject([{ code: "data-reading", file: "g.csv" }]);
});
