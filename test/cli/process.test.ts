import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { DISC } from "./support.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
/** Its JSON is far larger than the buffer of a pipe. */
const LARGE = ["solve", "--json", "-e", "var x[20000]; minimize x'x + sum(x)/3"];

test("the built command reads standard input, and ends with the code of the status", () => {
  const { status, stdout } = spawnSync(process.execPath, [CLI, "solve", "-", "--set", "r=-1"], {
    input: DISC,
    encoding: "utf8",
  });
  expect([status, stdout.split("\n")[0]]).toEqual([3, "infeasible"]);
});

test("large output arrives whole", () => {
  const { stdout } = spawnSync(process.execPath, [CLI, ...LARGE], { encoding: "utf8" });
  expect(JSON.parse(stdout).variables.x).toHaveLength(20000);
});

test("a reader that leaves early causes no message", async () => {
  const child = spawn(process.execPath, [CLI, ...LARGE]);
  let said = "";
  child.stderr.on("data", (chunk) => (said += chunk));
  child.stdout.once("data", () => child.stdout.destroy());
  const [code] = await once(child, "close");
  expect([code, said]).toEqual([0, ""]);
});
