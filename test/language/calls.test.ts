import { describe, expect, test } from "vitest";
import { resolvePath } from "../../src/api/files.js";
import { check, compile, solve } from "../../src/index.js";
import { expectClose, solved } from "../helpers.js";

describe("options and data", () => {
  test.each<[object, string]>([
    [{ solver: "fast" }, '"auto" or "scs" or "ipm"'],
    [{ tolerance: 0 }, "between 0 and 1"],
    [{ timeLimit: "1" }, "seconds"],
    [{ timelimit: 1 }, "did you mean timeLimit?"],
  ])("%j is refused", async (options, words) => {
    await expect(solve("minimize x^2", {}, options)).rejects.toThrow(words);
  });

  test("check never throws", () => {
    const faults = [
      check(42 as never),
      check("minimize x^2", [1] as never),
      check("minimize x^2", {}, null as never),
      check(""),
    ];
    expect(faults.map(([{ code }]) => code)).toEqual(["bad-option", "bad-option", "bad-option", "no-variables"]);
  });
});

describe("files", () => {
  test.each([
    ["a.csv", "models/plan.qcqp", "models/a.csv"],
    ["data\\a.csv", "C:\\models\\plan.qcqp", "C:\\models\\data/a.csv"],
    ["/data/a.csv", "models/plan.qcqp", "/data/a.csv"],
    ["a.csv", undefined, "a.csv"],
  ])("%s beside %s", (path, model, resolved) => expect(resolvePath(path, model)).toBe(resolved));

  const source = 'param c from "c.csv"\nmaximize c\'x st x <= 1';

  test("solve waits for a promise, and check says that it cannot", async () => {
    const readFile = async () => "1\n2\n";
    expectClose((await solved(source, {}, { readFile })).objective, 3);
    expect(check(source, {}, { readFile })).toMatchObject([{ code: "unreadable-file", line: 1 }]);
    await expect(solve(source, {}, { readFile: () => Promise.reject(new Error("gone")) })).rejects.toThrow(
      "cannot read c.csv: gone",
    );
  });

  test("a file that changes between solves is read again", async () => {
    const bytes = new TextEncoder().encode("1\n2\n");
    const model = compile(source, { readFile: () => bytes });
    expectClose((await model.solve()).objective, 3);
    bytes[0] += 4;
    expectClose((await model.solve()).objective, 7);
  });
});

test("inspect lists the parts of a model, and evaluates it at a point", () => {
  const { parameters, variables, evaluate } = compile(
    "param r = 5\nvar x[2]\nmaximize c'x st ball: x'x <= r^2, log(x[1]) >= 0",
  ).inspect({ c: [1, 2] });
  expect(parameters).toMatchObject([
    { name: "r", shape: [], value: 5 },
    { name: "c", shape: [2] },
  ]);
  expect(variables).toEqual([{ name: "x", shape: [2] }]);
  expect(evaluate({ x: [1, 3] })).toEqual({ objective: 7, slacks: { ball: 15, "#2": 0 } });
  expect(evaluate({ x: [-1, 0] }).slacks["#2"]).toBe(-Infinity);
  expect(() => evaluate({ x: 1 })).toThrow("2 numbers for x");
});
