import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const README = readFileSync(join(ROOT, "README.md"), "utf8");
const BLOCKS = [...README.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(([, language, code]) => ({ language, code }));
const blocks = (language) => BLOCKS.filter((block) => block.language === language).map(({ code }) => code);

// A project that has installed the package, and has the examples beside it.
const folder = mkdtempSync(join(tmpdir(), "qcqp-readme-"));
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules/qcqp"));
for (const name of ["examples", "dist"]) symlinkSync(join(ROOT, name), join(folder, name));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (args, input) =>
  execFileSync(process.execPath, args, {
    cwd: folder,
    input,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
  });
const qcqp = (args, input) => node(["dist/cli.js", ...args], input);

test("every block is of a kind that is run here", () => {
  expect(new Set(BLOCKS.map(({ language }) => language))).toEqual(
    new Set(["text", "sh", "qcqp", "output", "js", "repl"]),
  );
});

test.each(blocks("sh").flatMap((code) => code.trim().split("\n")))("%s", (line) => {
  if (line.endsWith("npm test")) return expect(readFileSync(join(ROOT, ".ci/run"), "utf8")).toContain(line);
  const args = line.replace(/^(npm install && node dist\/cli\.js|qcqp) /, "").split(" ");
  expect(qcqp(args)).toMatch(/optimal|second-order/);
});

test("the model on the first screen solves with the data of the example", () => {
  expect(qcqp(["solve", "-e", blocks("text")[0], "--data", "examples/data/quadratic-cap.json"])).toMatch(/^optimal/);
});

test("the model prints the output that is shown", () => {
  const withoutTiming = (text) => text.replace(/^solver .*/m, "");
  expect(withoutTiming(qcqp(["solve", "-"], blocks("qcqp")[0]))).toBe(withoutTiming(blocks("output")[0]));
});

test.each(blocks("js"))("the JavaScript prints what its comments say", (code) => {
  const said = [...code.matchAll(/; \/\/ (.*)/g)].map(([, text]) => `${text}\n`);
  expect(node(["--input-type=module"], code)).toBe(said.join(""));
});

test.each(blocks("repl"))("the REPL lines solve twice", (code) => {
  expect(qcqp(["repl"], code).match(/objective \S+/g)).toEqual(["objective 25", "objective 24"]);
});

test("the links lead somewhere", () => {
  const paths = [...README.matchAll(/\]\(([^)#]+)[^)]*\)/g)].map(([, path]) => path);
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
