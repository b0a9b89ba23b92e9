import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { useEditor } from "./client.js";

const { open, folder } = useEditor();

describe("quick fixes", () => {
  const HEAD = "param b[n] = [1, 2], A = [2 1; 1 2], risk = 3, s = 2, T = 4\nvar x[n], t[1]\n";

  test.each([
    ["minimize t + rsk", ["minimize t + risk"]],
    ["st t < 1", ["st t <= 1"]],
    ["st t =< 1", ["st t <= 1"]],
    ["st t <= 5%", ["st t <= 0.05"]],
    ["st t <= 1 000 000", ["st t <= 1000000"]],
    ["st t <= 1_000", ["st t <= 1000"]],
    ["// a note\nst t <= 1", ["# a note\nst t <= 1"]],
    ["st x1 <= 1", ["st x[1] <= 1"]],
    ["st x(1) <= 1", ["st x[1] <= 1", "st x * (1) <= 1"]],
    ["st A(1, 2) <= t", ["st A[1, 2] <= t"]],
    ["st x[1:2] <= 1", ["st x[1..2] <= 1"]],
    ["st |x|_1 <= 1", ["st ||x||_1 <= 1"]],
    ["st x_i <= 1 for i in n", ["st x[i] <= 1 for i in n"]],
    ["st t <= bi for i in n", ["st t <= b[i] for i in n", "st t <= b * i for i in n"]],
    ["st x[i] <= b for i in n", ["st x[i] <= b[i] for i in n", "st x[i] <= b[:] for i in n"]],
    ["st t >= i for i in T", ["st t >= i for i in 1..T", "st t >= i for i in [T]"]],
    ["st t >= i for i in T..1", ["st t >= i for i in 1..T"]],
    ["st t >= i for i in [1, n]", ["st t >= i for i in 1..n", "st t >= i for i in [1; n]"]],
    ["minimize t/2s", ["minimize t/(2 s)", "minimize t/2 * s"]],
    ["maximize t^1/2", ["maximize t^(1/2)", "maximize (t^1)/2"]],
    ["minimize b^T x", ["minimize b' x", "minimize b.^T x"]],
    ["minimize sum(x - b)^2", ["minimize sum((x - b)^2)", "minimize (sum(x - b))^2"]],
    ["minimize cvar(x, 0.05)", ["minimize cvar(x, 0.95)", "minimize cvar(x, 1 - 0.95)"]],
    ["minimize ||sqrt(A) x||", ["minimize ||chol(A) x||"]],
    ["var u\nst u <= b", ["var u[2]\nst u <= b", "var u[1]\nst u <= b"]],
    ["param As = 1\nst t <= sAs", ["param As = 1\nst t <= s * As", "param As = 1\nst t <= s * A * s"]],
    // These hints give an example, shorten what they quote, would drop a factor, or would run into a neighbour.
    ["minimize square(t)", []],
    ["st t <= 5%2", []],
    ["minimize x'Qx", []],
    ["minimize sum", []],
    ["st I x <= 1", []],
    ["minimize sum(x - b - b - b - b - b - b - b - b - b - b - b)^2", []],
    ["minimize sum(x - # the mean\n b)^2", []],
    ["st sx' * 1 <= 1", []],
  ])("of %s", async (line, meant) => {
    const model = open(HEAD + line);
    const [{ range }] = await model.diagnostics();
    const actions = await model.ask("codeAction", { range, context: { diagnostics: [] } });
    expect(actions.map(({ edit }) => model.edited(edit).slice(HEAD.length))).toEqual(meant);
  });

  test("are not offered for a text that has changed since", async () => {
    const model = open(`${HEAD}st t < 1`);
    const [{ range }] = await model.diagnostics();
    model.change(`${HEAD}st t <= 1`);
    expect(await model.ask("codeAction", { range, context: { diagnostics: [] } })).toEqual([]);
  });
});

describe("rename", () => {
  writeFileSync(join(folder, "d.json"), '{"c": [1, 2], "spare": 1}');

  test.each([
    ["param Q; var ‸x; min x'Qx # x", "y", "param Q; var y; min y'Qy # x"],
    ["param Q; var x; min x^TQ‸x + 2x", "weight", "param Q; var weight; min weight^TQ weight + 2 weight"],
    ["param ‸Q; var x; min sum([Qx x])", "Sigma", "param Sigma; var x; min sum([Sigmax x])"],
    ["var ‸x; min 2x + xx", "e1", "var e1; min 2 e1 + e1 e1"],
    ["param c; min c'‸x st x >= 0", "z", "param c; min c'z st z >= 0"],
    ["param b[‸n]; var x[n]; st x[end] <= n", "m", "param b[m]; var x[m]; st x[end] <= m"],
    ["var ‸x == 3, z in {0, 1}; min x + z", "u", "var u == 3, z in {0, 1}; min u + z"],
    ["var x; min x st ‸x: x >= 0", "floor_", "var x; min x st floor_: x >= 0"],
    ["var ‸abs_; min |abs_|", "𝑤", "var 𝑤; min |𝑤|"],
    [
      "var x[3]; min sum(x[i] for i in 1..3) st x[‸i] >= ij for i in 1..3, j in 1..i if i > 1",
      "k",
      "var x[3]; min sum(x[i] for i in 1..3) st x[k] >= kj for k in 1..3, j in 1..k if k > 1",
    ],
  ])("in %s to %s", async (text, newName, renamed) => {
    const model = open(text);
    expect(model.edited(await model.ask("rename", { newName }))).toBe(renamed);
  });

  test.each([
    ["var ‸x, y; min x + y", "y", "already"],
    ["param Q, ‸b; var x; min Qx + b", "Qx", "another way"],
    ["param A, B, ‸d; var x; min ABx + d", "Bx", "could be"],
    ["param ‸n; var x[n]; min x^T x", "T", "another way"],
    ["param ‸a; var x; min a x + pi", "pi", "another way"],
    ["param ‸a; var x[2]; min a x[end]", "end", "another way"],
    ["param ‸a; var x; min a(x - 1)", "exp", "another way"],
    ["var x[2]; st x[‸i] <= x[j] for i in 1..2, j in 1..2", "j", "another way"],
    ["var ‸x; min x", "for", "cannot be called"],
    ["var ‸x; min x", "a b", "A name is"],
    ["min ‸x^2", "weight", "var line"],
    ["var ‸x; min x + Qx", "y", "Mend the errors"],
    ["var x; min ‸abs(x)", "y", "Only a name"],
    ['data "d.json"; param ‸c[n]; var x[n]; min c\'x', "g", "data file"],
    ['data "d.json"; param ‸b = 2; var x; min b x', "spare", "already"],
  ])("in %s to %s is refused", async (text, newName, reason) => {
    await expect(open(text).ask("rename", { newName })).rejects.toThrow(reason);
  });

  test("marks the piece of a split that it will change", async () => {
    const model = open("param Sigma; var w; min w'Sig‸maw");
    expect(model.textAt(await model.ask("prepareRename"))).toBe("Sigma");
  });
});
