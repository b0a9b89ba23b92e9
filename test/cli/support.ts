import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PassThrough, Readable, Writable } from "node:stream";
import { afterEach, beforeEach } from "vitest";
import { run } from "../../src/cli/program.js";
import { Terminal } from "../../src/cli/terminal.js";

/** Its optimum is 25, at (3, 4), where the dual of `ball` is 0.5. */
export const DISC = "var x, y\nparam r = 25\nmaximize 3x + 4y\nsubject to\n  ball: x^2 + y^2 <= r\n";

/** Gives each test of a file an empty working folder of its own. */
export function useScratchFolder() {
  const home = process.cwd();
  let folder = "";
  beforeEach(() => process.chdir((folder = mkdtempSync(join(tmpdir(), "qcqp-cli-")))));
  afterEach(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
}

export function write(files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

export function read(path: string) {
  return readFileSync(path, "utf8");
}

/** A terminal that keeps what is written to it. */
export function fakeTerminal({ input = "", isTTY = false, env = {} } = {}) {
  const seen = { stdout: "", stderr: "" };
  const sink = (name: keyof typeof seen) => {
    const stream = new Writable({ write: (chunk, _, done) => ((seen[name] += chunk), done()) });
    return Object.assign(stream, { isTTY, columns: 80 });
  };
  const keyboard = Object.assign(new PassThrough(), { isTTY });
  const stdin = isTTY ? keyboard : Readable.from([Buffer.from(input)]);
  return { terminal: new Terminal({ stdin, stdout: sink("stdout"), stderr: sink("stderr"), env }), seen, keyboard };
}

/** Runs a command line in this process. */
export async function qcqp(args: string[], options?: Parameters<typeof fakeTerminal>[0]) {
  const { terminal, seen } = fakeTerminal(options);
  const code = await run(args, terminal);
  return { code, ...seen };
}

export async function solveJson(...args: string[]) {
  const { code, stdout } = await qcqp(["solve", ...args, "--json"]);
  return { code, ...JSON.parse(stdout) };
}

export function repl(lines: string[], ...args: string[]) {
  return qcqp(["repl", ...args], { input: `${lines.join("\n")}\n` });
}
