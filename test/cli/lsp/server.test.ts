import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { PATIENTLY, startServer, useEditor } from "./client.js";

const { open, folder } = useEditor();
const HEAD = "param Q = [2 1; 1 2], c = [3, 4], A = [1 2; 3 4; 5 6]\nvar x[2]; var t >= 0\n";
writeFileSync(join(folder, "d.json"), '{"g": [1, 2, 3], "spare": 1}');

test("it ends with 0 after a shutdown, and ends when the editor goes away", async () => {
  const [polite, abrupt] = [startServer(), startServer()];
  const exits = [polite, abrupt].map(({ child }) => once(child, "exit"));
  expect(await polite.ready).toMatchObject({ capabilities: { hoverProvider: true } });
  await polite.connection.sendRequest("shutdown");
  await polite.connection.sendNotification("exit");
  await abrupt.ready;
  abrupt.child.stdin.end();
  expect((await Promise.all(exits)).map(([code]) => code)).toEqual([0, 1]);
});

describe("diagnostics", () => {
  test("follow the typing, at their place, and go when the model is closed", async () => {
    const model = open("\uFEFFparam risk = 1 # 𝑥\r\nvar 𝑥\r\nminimize 𝑥^2 + rsk");
    const [found, ...others] = await model.diagnostics();
    expect([found.code, found.severity, model.textAt(found.range), others]).toEqual(["unknown-name", 1, "rsk", []]);
    expect(found.message).toContain("hint: did you mean risk?");
    model.change("risk", found.range);
    expect(await model.diagnostics()).toEqual([]);
    model.change("var x\nmaximize x^2 + exp(x)");
    expect(await model.diagnostics()).toMatchObject([{ severity: 1 }]);
    await model.close();
    await vi.waitFor(() => expect(model.latest().diagnostics).toEqual([]), PATIENTLY);
  });

  test("follow a data file as it appears and is mended", async () => {
    const model = open('param A from "a.csv"\nvar x[2]\nminimize ||Ax - 1||');
    const codes = () => model.latest().diagnostics.map(({ code }) => code);
    expect(await model.diagnostics()).toMatchObject([{ code: "unreadable-file" }]);
    writeFileSync(join(folder, "a.csv"), "1,2\n3,4\n5,6x\n7,8\n");
    await vi.waitFor(() => expect(codes()).toEqual(["data-value"]), PATIENTLY);
    const [{ range, relatedInformation }] = model.latest().diagnostics;
    expect(model.textAt(range)).toBe('"a.csv"');
    const uri = pathToFileURL(join(folder, "a.csv")).href;
    expect(relatedInformation).toMatchObject([{ location: { uri, range: { start: { line: 2 } } } }]);
    writeFileSync(join(folder, "a.csv"), "1,2\n3,4\n5,6\n");
    await vi.waitFor(() => expect(codes()).toEqual([]), PATIENTLY);
  });

  test("an empty text has none, and data that is left to the caller is no error", async () => {
    expect(await open("# nothing yet\n", "untitled:1").diagnostics()).toEqual([]);
    const found = await open("param c[n]\nvar x[n]\nminimize c'x").diagnostics();
    expect(found).toMatchObject([{ code: "missing-data", severity: 3 }]);
  });
});

test("a slow check holds up no question, and gives way to the next text", async () => {
  const slow = Array.from({ length: 200 }, (_, k) => `let a${k} = sum(sin(i j + ${k}) for i in 1..3000, j in 1..3000)`);
  const model = open(`var x\nminimize ‸x^2\n${slow.join("\n")}`);
  expect((await model.ask("hover")).contents.value).toMatch(/^`x` \(variable\)/);
  expect((await model.ask("definition")).range.start).toEqual({ line: 0, character: 4 });
  expect(model.latest()).toBeUndefined();
  model.change("var x\nminimize y");
  expect(await model.diagnostics()).toMatchObject([{ code: "unknown-name" }]);
});

test.each([
  ["minimize x'‸Qx", "`Q` (parameter): a 2×2 matrix, constant\n\n`Qx` is read as `Q * x`"],
  ["minimize x'Q‸x", "`x` (variable): a vector of 2, affine\n\n`Qx` is read as `Q * x`"],
  ["‸minimize x'Qx", "`x'Qx`: a scalar, convex"],
  ["let ‸r = (Ax)'", "`r` (named expression): a row of 3, affine"],
  ["let ‸r = sqrt(t) - x'Qx", "a scalar, concave"],
  ["let ‸r = x'x - t^2", "a scalar, not known to be convex or concave"],
  ["let ‸r = t^3", "a scalar, convex"],
  ["let ‸r = x[1]^3", "a scalar, not known to be convex or concave"],
  ["let ‸r = sum(c)", "a scalar, constant: 7"],
  ["let ‸r = 2im x", "a vector of 2, complex, affine"],
  ["minimize sum(‸abs(Ax))", "`abs(Ax)`: a vector of 3, convex\n\n`abs(v)`: The size of each entry."],
  ["minimize ‸||Ax|| + t", "`||Ax||`: a scalar, convex"],
  ["st ‸log(x[i]) >= 0 for i in 1..2", "`log(x[i])`: concave at every step"],
  ["st x[‸i] >= 0 for i in 1..2", "`i` (index)"],
  ["st ‸cap: Ax <= 1", "`cap` (constraint): 3 rows"],
  ["param b[‸m] = [1, 2, 3]", "`m` (dimension): a scalar, constant: 3"],
  ["param ‸F[2, 2, 2] = [Q, Q]", "a family of 2, each a 2×2 matrix"],
  ['data "d.json"\nminimize ‸g\'Ax', "`g` (data from a file): a vector of 3, constant"],
  ["minimize x'‸Qx + oops", "`Q` (parameter): a 2×2 matrix, constant\n\n`Qx` is read as `Q * x`"],
])("hover in %s", async (line, said) => {
  const model = open(HEAD + line);
  await model.diagnostics();
  const settled = async () => {
    const { value } = (await model.ask("hover")).contents;
    return !value.includes("still being measured") && value;
  };
  expect(await vi.waitUntil(settled, PATIENTLY)).toContain(said);
});

describe("completion", () => {
  const labels = async (line: string) => (await open(HEAD + line).ask("completion")).map(({ label }) => label);

  test("offers indices, names, data, functions and keywords in a line that is not finished", async () => {
    const offered = await labels('data "d.json"\nst x[k] + s‸ <= for k in 1..2');
    expect(offered).toEqual(expect.arrayContaining(["k", "Q", "x", "spare", "sum_squares", "subject to"]));
  });

  test("replaces the word but not the number before it", async () => {
    const model = open(`${HEAD}minimize 2su‸`);
    expect(model.textAt((await model.ask("completion"))[0].textEdit.range)).toBe("su");
  });

  test("offers files in a path, and nothing in a comment", async () => {
    expect(await labels('data "d‸')).toContain("d.json");
    expect(await labels("# su‸")).toEqual([]);
  });
});

test.each([
  ["minimize x'Q‸x", 1, 4],
  ["minimize x'‸Qx +", 0, 6],
  ["st x[i] >= 0 for i in 1..2\nx[‸i] <= 1 for i in 1..2", 3, 14],
  ["param b[m] = c\nminimize ‸m t", 2, 8],
  ['data "d.json"\nminimize ‸g\'Ax', 2, 5],
])("definition in %s", async (text, line, character) => {
  const model = open(HEAD + text);
  expect(await model.ask("definition")).toMatchObject({ uri: model.uri, range: { start: { line, character } } });
});

test("a path leads to its file, and references reach into splits", async () => {
  expect((await open('data "d‸.json"').ask("definition")).uri).toBe(pathToFileURL(join(folder, "d.json")).href);
  const found = await open(`${HEAD}minimize ‸x'Qx`).ask("references", { context: { includeDeclaration: false } });
  expect(found.map(({ range }) => range.start.character)).toEqual([9, 12]);
});
