import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { fileURLToPath } from "node:url";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterEach, beforeEach, expect, test } from "vitest";
import { QUEUE_NAME } from "../../src/cli/queue/jobs.js";
import { read, useScratchFolder, write } from "../cli/support.js";

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));
const PASSWORD = "open/sesame";
const COUNT = 3000;
const BATCH = ["batch", "m.qcqp", "--data", "d=d.csv", "--scenarios", "s.csv", "--out", "out.csv"];

const children = [];
let port, server, redis;
const urlOf = (at = port, password = PASSWORD) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${at}`;

function start(command: string, args: string[], cwd?: string) {
  const child = spawn(command, args, { cwd });
  const run = { child, output: "", code: once(child, "close").then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (run.output += text));
  children.push(run);
  return run;
}

const qcqp = (args: string[], cwd?: string) => start(process.execPath, [`${DIST}/cli.js`, ...args], cwd);
const batch = (url = urlOf()) => qcqp([...BATCH, "--queue", url]);
const worker = () => qcqp(["work", "--queue", urlOf(), "--jobs", "2"], "elsewhere");
const rows = () => (existsSync("out.csv") ? read("out.csv").trimEnd().split("\n").slice(1) : []);

async function listen() {
  const listener = createServer((socket) => socket.on("error", () => undefined).resume()).listen(0, "127.0.0.1");
  await once(listener, "listening");
  return { listener, port: listener.address().port };
}

async function closedPort() {
  const { listener, port } = await listen();
  await once(listener.close(), "close");
  return port;
}

async function startRedis() {
  server = start("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--requirepass", PASSWORD]);
  await expect.poll(() => server.output).toMatch(/Ready to accept/);
}

function writeBatch(count: number) {
  const model = 'param c from "c.csv"\nparam r\nmaximize c\'x st 0 <= x <= r d';
  const scenarios = ["r", ...Array(count).keys()].join("\n");
  write({ "m.qcqp": model, "c.csv": "3\n4\n", "d.csv": "1\n2\n", "s.csv": scenarios });
}

/** The optimum is x = r·d, where c'x = 11r. */
function expectEveryRowOnce() {
  const found = rows().map((row) => row.split(",", 3));
  expect(found.map(([r, status, objective]) => `${r} ${status} ${Math.round(+objective)}`)).toEqual(
    Array.from({ length: COUNT }, (_, r) => `${r} optimal ${11 * r}`),
  );
}

useScratchFolder();

beforeEach(async () => {
  port = await closedPort();
  await startRedis();
  redis = new Redis(urlOf()).on("error", () => undefined);
  writeBatch(COUNT);
  // A worker's own file of the same name must not be read.
  write({ "elsewhere/c.csv": "100\n100\n" });
});

afterEach(async () => {
  redis.disconnect();
  const ended = children.splice(0);
  for (const { child } of ended) child.kill("SIGKILL");
  await Promise.all(ended.map(({ code }) => code));
  expect(ended.map(({ output }) => output).join()).not.toMatch(/sesame/);
});

test("the jobs of a killed worker are done by another, and nothing stays in Redis", async () => {
  const [run, first] = [batch(), worker()];
  await expect.poll(() => rows().length).toBeGreaterThan(0);
  first.child.kill("SIGKILL");
  await first.code;
  const queue = new Queue(QUEUE_NAME, { connection: redis, skipMetasUpdate: true });
  expect(await queue.getActiveCount()).toBeGreaterThan(0);
  const second = worker();
  expect(await run.code, run.output).toBe(0);
  expectEveryRowOnce();
  expect([await queue.getJobs(), await redis.keys("qcqp:*")]).toEqual([[], []]);
  expect(await redis.xlen(queue.toKey("events"))).toBeLessThan(200);
  second.child.kill("SIGTERM");
  expect([await second.code, second.output]).toEqual([0, expect.stringMatching(/solved [\d,]+ scenarios/)]);
});

test.each([
  ["SIGKILL", "with its plan still there", false],
  ["SIGKILL", "after its plan has lapsed", true],
  ["SIGINT", "though it took its jobs back", false],
])("a batch ended by %s goes on %s, and solves little twice", async (signal, _, lapses) => {
  const [run, only] = [batch(), worker()];
  await expect.poll(() => rows().length).toBeGreaterThan(COUNT / 5);
  run.child.kill(signal);
  await run.code;
  if (lapses) {
    await redis.del(await redis.keys("qcqp:plan:*"));
    const queue = new Queue(QUEUE_NAME, { connection: redis });
    await expect.poll(() => queue.getWaitingCount()).toBe(0);
  }
  const again = batch();
  expect([await again.code, again.output]).toEqual([0, expect.stringMatching(/resuming after/)]);
  expectEveryRowOnce();
  only.child.kill("SIGINT");
  await only.code;
  expect(Number(/solved ([\d,]+)/.exec(only.output)[1].replace(",", ""))).toBeLessThan(1.2 * COUNT);
});

test("faulty and infeasible scenarios are rows", async () => {
  write({ "s.csv": "r\n-1\nmany\n0\n" });
  const run = batch();
  await expect.poll(() => run.output).toMatch(/no worker/);
  worker();
  expect([await run.code, rows().map((row) => row.split(",")[1])]).toEqual([1, ["infeasible", "error", "optimal"]]);
});

test("a Redis that goes away ends the batch with its rows kept, and workers wait for it", async () => {
  const [run, only] = [batch(), worker()];
  await expect.poll(() => rows().length).toBeGreaterThan(0);
  server.child.kill("SIGKILL");
  expect([await run.code, run.output]).toEqual([1, expect.stringMatching(/Redis at 127\.0\.0\.1:\d+ failed/)]);
  expect(only.output).toMatch(/lost Redis/);
  await startRedis();
  const again = batch();
  expect([await again.code, again.output]).toEqual([0, expect.stringMatching(/resuming after/)]);
  expectEveryRowOnce();
});

test("a closed port, a silent one and a wrong password are clear errors", async () => {
  const silent = await listen();
  for (const [url, cause] of [
    [urlOf(await closedPort()), "nothing listens there"],
    [urlOf(silent.port), "no answer came"],
    [urlOf(port, "not-sesame"), "WRONGPASS"],
  ]) {
    for (const run of [batch(url), qcqp(["work", "--queue", url])])
      expect([await run.code, run.output]).toEqual([1, expect.stringMatching(`cannot connect to Redis at .*${cause}`)]);
  }
  silent.listener.close();
  expect(existsSync("out.csv.resume")).toBe(false);
});

test("without the packages, the message says how to install them", async () => {
  mkdirSync("bare");
  cpSync(DIST, "bare/dist", { recursive: true });
  write({ "bare/package.json": '{"type": "module"}' });
  const run = start(process.execPath, ["bare/dist/cli.js", "work", "--queue", urlOf()]);
  expect([await run.code, run.output]).toEqual([1, expect.stringMatching(/npm install bullmq ioredis/)]);
});
