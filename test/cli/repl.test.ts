import { existsSync, mkdirSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../../src/cli/program.js";
import { DISC, fakeTerminal, read, repl, solveJson, useScratchFolder, write } from "./support.js";

useScratchFolder();

const objectives = (text: string) =>
  [...text.matchAll(/^optimal: objective (.*)$/gm)].map(([, value]) => Number(value));

describe("lines", () => {
  test("a model grows, solves, and answers questions", async () => {
    const { code, stdout, stderr } = await repl([...DISC.split("\n"), ":solve", "x + y", "[x, y]", "2r"]);
    expect([code, stderr, objectives(stdout)]).toEqual([0, "", [25]]);
    expect(stdout).toMatch(/\n7\n\[3, 4\]\n50\n$/);
  });

  test("an objective with st replaces the constraints, and solves at once", async () => {
    const { stdout } = await repl(["maximize x st x <= 1", "x <= 0", "maximize 2y st y <= 3"]);
    expect(objectives(stdout)).toEqual([1, 6]);
  });

  test("a new definition replaces the old, even inside a list", async () => {
    const lines = [
      "param a = 1, b = 2, c = 3",
      "var x, y",
      "param b = 5",
      "let c = a + b",
      "var y >= 0",
      "k: x <= 1",
      "k: x <= c",
    ];
    expect((await repl([...lines, ":show"])).stdout).toBe(
      "param a = 1\nvar x\nparam b = 5\nlet c = a + b\nvar y >= 0\nsubject to\n  k: x <= c\n",
    );
  });

  test("kinds, sets and alternatives are kept as typed, and a bound can go alone", async () => {
    const lines = [
      "param cap = 2, Q[m, n, n] = [eye(2), 2eye(2)]",
      "var x[2] >= 0 integer, s in {-1, 1}, t <= 1",
      "nonconvex",
      "var(x) <= cap",
      "t == 0 or t in [0.5, 1]",
      ":drop x.bounds",
      ":show",
    ];
    expect((await repl(lines)).stdout).toBe(
      `${lines[0]}\nvar s in {-1, 1}, t <= 1\nvar x[2] integer\nnonconvex\nsubject to\n  ${lines[3]}  #1\n  ${lines[4]}  #2\n`,
    );
  });

  test("a new definition wins over --set and over a data file", async () => {
    write({ "p.json": '{"a": 1, "b": 2}' });
    const { stdout } = await repl(
      ['data "p.json"', "param a = 10", "param c = 300", "a + b + c", ":undo", ":undo", "a + b + c"],
      "--set",
      "c=3",
    );
    expect(stdout).toBe("312\n6\n");
  });

  test("a parameter may wait for its value, and keeps its shape", async () => {
    const { code, stdout } = await repl([
      "param c[n], k = 2",
      "var x[n]",
      "maximize c'x",
      "||x|| <= 1",
      "k + 1",
      "param c = [3, 4]",
      ":solve",
    ]);
    expect([code, stdout.split("\n")[0], objectives(stdout)]).toEqual([0, "3", [5]]);
  });

  test("implied variables outlive their objective", async () => {
    const { code, stdout } = await repl([
      "maximize 3x + 4y st x^2 + y^2 <= 25",
      "minimize x",
      ":solve",
      "maximize z st z <= 2",
    ]);
    expect([code, objectives(stdout)]).toEqual([0, [25, -5, 2]]);
  });

  test("statements run over several lines, and one that is never finished spares the next", async () => {
    const { code, stdout } = await repl([
      "param A = [1 2",
      "3 4]",
      "sum(A) +",
      "1",
      "let b = (2 +",
      "param c = 5",
      "c",
    ]);
    expect([code, stdout]).toEqual([1, "11\n5\n"]);
  });

  test("a constraint that starts with a sign stands alone", async () => {
    const { stdout, stderr } = await repl(["var x", "maximize x", "-x <= 3", "+x <= 7", ":solve"]);
    expect([stderr, objectives(stdout)]).toEqual(["", [7]]);
  });

  test("an error points into the line that was typed, and changes nothing", async () => {
    const { code, stdout, stderr } = await repl([
      "var x",
      "param a = 1",
      "param a = 2; cap: x^2 >= a",
      "2 + nope",
      "x",
      "a = 3",
      ":show",
    ]);
    expect([code, stdout]).toEqual([1, "var x\nparam a = 1\n"]);
    expect(stderr).toMatchInlineSnapshot(`
      "error[needs-sign]: this set is two separate sheets of a hyperboloid, and no bound rules out either
        --> 1:14
         |
       1 | param a = 2; cap: x^2 >= a
         |              ^^^^^^^^^^^^^
         |
      hint: to allow both, write x <= -1.41421356237 or x >= 1.41421356237 in its place; to keep one, write that one alone; if it is meant not to be convex, add the statement nonconvex, or --nonconvex (the option nonconvex), to seek its global optimum

      error[unknown-name]: nope is not defined
        --> 1:5
         |
       1 | 2 + nope
         |     ^^^^
         |
      hint: supply data for nope, or declare it with param, let or var

      error[no-solution]: this depends on variables that have no values yet
        --> 1:1
         |
       1 | x
         | ^
         |
      hint: find them with :solve

      error[bad-declaration]: this would be a constraint without variables, not a new value of a
        --> 1:1
         |
       1 | a = 3
         | ^^^^^
         |
      hint: write param a = …

      "
    `);
  });

  test("the last solution still answers after a variable is added", async () => {
    const { stdout, stderr } = await repl(["var x", "maximize x st x <= 2", "var z[3]", "3x"]);
    expect(stdout).toMatch(/\n6\n$/);
    expect(stderr).toContain("the model has changed since");
  });
});

describe("commands", () => {
  test(":drop takes constraints, bounds, definitions and the objective", async () => {
    const model = ["param a = 1, b = 2", "var x >= 0", "minimize x", "k: x <= 5", "x <= 6", "x <= 7"];
    const drops = ["#2", "k", "x.bounds", "b", "objective"].map((name) => `:drop ${name}`);
    expect(await repl([...model, ...drops, ":show"])).toMatchObject({
      code: 0,
      stdout: "param a = 1\nvar x\nsubject to\n  x <= 7  #1\n",
    });
    expect(await repl([...model, "x <= a", ":drop a"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("a is not defined"),
    });
  });

  test(":reset can be undone, and :quit ends the input", async () => {
    expect(await repl(["param a = 1", ":reset", ":show", ":undo", "a", ":quit", "nope"])).toMatchObject({
      code: 0,
      stdout: "1\n",
    });
  });

  test.each([
    [":help", ":solve"],
    [":help huber", "huber("],
    [":help var", "var 0 <= x[n] <= 1"],
    [":help psd", "var X[n, n] psd"],
    [":help psd", "psd(C)"],
    [":help tr", "trace(A)"],
    [":help not-convex", "not convex"],
    [":emit", '"cone"'],
    [":emit lp", "Maximize"],
    [":explain latex", "\\["],
    [":sweep r=1..4 2", "r,status,objective,x,y\n1,optimal,"],
  ])("%s", async (line, words) => {
    expect(await repl([line], "-e", DISC)).toMatchObject({ code: 0, stdout: expect.stringContaining(words) });
  });

  test.each([
    [":slove", "did you mean :solve?"],
    [":help hubr", "did you mean huber?"],
    [":load", "needs an argument"],
    [":undo", "nothing to undo"],
    [":solve", "no variables"],
  ])("%s fails", async (line, words) => {
    expect(await repl([line])).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
  });
});

describe(":load and :save", () => {
  test("comments survive, and paths follow the file", async () => {
    const model = (path: string) =>
      `# Title\n\nparam c from "${path}"  # costs\nvar x\n\n# The aim\nmaximize c'x\nsubject to\n  # A ball\n  ||x|| <= 1\n# The end\n`;
    write({ "a b/m.qcqp": model("c.csv"), "a b/c.csv": "3\n4\n" });
    mkdirSync("out");
    const { stdout } = await repl([":load a b/m.qcqp", ":solve", ":save out/m.qcqp", ':save "a b/m.qcqp"']);
    expect([read("out/m.qcqp"), read("a b/m.qcqp")]).toEqual([model("../a b/c.csv"), model("c.csv")]);
    expect(objectives(stdout)).toEqual([5]);
  });

  test("plain data goes into the file itself", async () => {
    write({ "p.json": '{"c": [3, -4], "Q": [[1, 0], [0, 1]], "row": [[1, 1]], "top": Infinity, "title": "made up"}' });
    const lines = ["param c[n], b = 1", "var x[n] <= top", "maximize c'x st x'Qx <= b, row x <= 9", ":save m.qcqp"];
    const { stdout } = await repl(lines.slice(1), "-e", lines[0], "--data", "p.json", "--set", "b=2^2");
    rmSync("p.json");
    expect(objectives(stdout)).toEqual([10]);
    expect((await solveJson("m.qcqp")).objective).toBeCloseTo(10);
  });

  test("labelled and sparse data goes beside it, over no other file", async () => {
    const sparse = '{"rows": 2, "cols": 2, "i": [0, 1], "j": [0, 1], "v": [1, 1]}';
    write({ "p.json": `{"c": {"2021": 3, "2020": 4}, "Q": ${sparse}}`, "b.csv": "4", "m.data.json": "mine" });
    await repl(
      ["param c[n]", "var x[n]", "maximize c'x st x'Qx <= b", ":save m.qcqp"],
      "--data",
      "p.json",
      "--data",
      "b=b.csv",
    );
    rmSync("p.json");
    const { objective, labels } = await solveJson("m.qcqp");
    expect([objective.toFixed(6), labels.x.rows, read("m.data.json")]).toEqual(["10.000000", ["2021", "2020"], "mine"]);
  });

  test("a data file is never written over", async () => {
    write({ "p.json": '{"r": 1}' });
    expect(
      (await repl([":emit p.json", ":save p.json"], "-e", DISC, "--data", "p.json")).stderr.match(/^error/gm),
    ).toHaveLength(2);
    expect(read("p.json")).toBe('{"r": 1}');
  });

  test("a fault in a loaded file is shown there, and the model stays", async () => {
    write({ "m.qcqp": "var x\n\nminimize nope\n" });
    const { stdout, stderr } = await repl(["param a = 1", ":load m.qcqp", ":show"]);
    expect([stdout, stderr.split("\n")[1]]).toEqual(["param a = 1\n", "  --> m.qcqp:3:10"]);
  });

  test("a model in another format is solved and converted, but not edited", async () => {
    write({ "m.lp": "Maximize\n obj: 2 a\nSubject To\n c1: a <= 4\nEnd\n" });
    const { stdout, stderr } = await repl([":load m.lp", ":solve", "a + 1", "a <= 3", ":save m.mps"]);
    expect(stdout).toMatch(/objective 8\n.*\n5\n$/s);
    expect(stderr).toContain("has no statements");
    expect((await solveJson("m.mps")).objective).toBeCloseTo(8);
  });
});

describe("at a keyboard", () => {
  function open() {
    const { terminal, seen, keyboard } = fakeTerminal({ isTTY: true, env: { QCQP_HISTORY: "history", NO_COLOR: "1" } });
    const ended = run([], terminal);
    const until = (words: string) => expect.poll(() => seen.stdout + seen.stderr, { timeout: 60_000 }).toContain(words);
    const type = async (keys: string, awaited: string) => {
      [seen.stdout, seen.stderr] = ["", ""];
      for (const key of keys) await new Promise((done) => keyboard.write(key, () => setImmediate(done)));
      await until(awaited);
    };
    return { ready: until("qcqp> "), type, leave: () => (keyboard.write("\x04"), ended) };
  }

  test("Tab completes commands, names, functions and files, and history is kept", async () => {
    write({ "models/disc.qcqp": DISC });
    const { ready, type, leave } = open();
    await ready;
    await type(":lo\t mo\td\t\r", "loaded models/disc.qcqp");
    await type("param radius = 3\r", "qcqp> ");
    await type("sum_sq\t(rad\t)\r", "9\n");
    expect(await leave()).toBe(0);
    expect(read("history")).toBe(":load models/disc.qcqp\nparam radius = 3\nsum_squares(radius)\n");
  });

  test("Ctrl-C drops an unfinished statement, stops a solve, and keeps the model", async () => {
    write({ "disc.qcqp": DISC });
    const { ready, type, leave } = open();
    await ready;
    await type(":load disc.qcqp\r", "loaded");
    await type("param r = (1 +\r", "  ... ");
    await type("\x03", "qcqp> ");
    await type(":sweep r=1..2 100000 a.csv\r", "/100000");
    await type("\x03", "stopped after");
    await type("r + 1\r", "26\n");
    expect(await leave()).toBe(0);
  });

  test("piped input leaves no history", async () => {
    const { terminal } = fakeTerminal({ input: "1 + 1\n", env: { QCQP_HISTORY: "history" } });
    expect([await run(["repl"], terminal), existsSync("history")]).toEqual([0, false]);
  });
});
