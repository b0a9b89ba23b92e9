import { availableParallelism } from "node:os";
import { deserialize } from "node:v8";
import { counted } from "../../report/text.js";
import type { Work } from "../../worker/in-order.js";
import { rowSolver, type Row } from "../batch/rows.js";
import type { Line } from "../batch/scenario.js";
import { addressOf } from "../queue/address.js";
import { causeOf, connect, type Connection } from "../queue/connect.js";
import { planKey, QUEUE_NAME, type JobData, type JobResult } from "../queue/jobs.js";
import type { Terminal } from "../terminal.js";

/** Solves run on other threads, so a worker that lets a lock lapse is gone, and the locks can be short. */
const STALLS = { lockDuration: 10_000, stalledInterval: 3000, maxStalledCount: 5 };
const KEPT_BATCHES = 4;

/** Solves jobs, and fetches the plan of each batch once. */
function jobSolver({ redis }: Connection, threads: number): (data: JobData) => Promise<JobResult> {
  const solvers = new Map<string, Promise<Work<Line, Row> | undefined>>();
  const fetch = async (batch: string): Promise<Work<Line, Row> | undefined> => {
    const plan = await redis.getBuffer(planKey(batch));
    return plan ? rowSolver(deserialize(plan), threads) : undefined;
  };
  return async ({ batch, lines }) => {
    if ((await redis.exists(planKey(batch))) === 0) return null;
    if (!solvers.has(batch)) solvers.set(batch, fetch(batch));
    const fetching = solvers.get(batch)!;
    if (solvers.size > KEPT_BATCHES) solvers.delete([...solvers.keys()][0]);
    let solve: Work<Line, Row> | undefined;
    try {
      solve = await fetching;
    } finally {
      if (!solve) solvers.delete(batch);
    }
    return solve ? solve([...lines], new AbortController().signal) : null;
  };
}

/** A second signal finds no listener, and so ends the process. */
function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
}

export async function workCommand(flags: { queue: string; jobs?: number }, terminal: Terminal): Promise<number> {
  const { queue, jobs = availableParallelism() } = flags;
  const connection = await connect(addressOf(queue), { maxRetriesPerRequest: null });
  const { bullmq, redis, address } = connection;
  const solve = jobSolver(connection, jobs);
  const worker = new bullmq.Worker<JobData, JobResult>(QUEUE_NAME, ({ data }) => solve(data), {
    connection: redis,
    concurrency: jobs,
    ...STALLS,
  });

  let [solved, latest] = [0, ""];
  const note = (line: string): void => {
    if (line !== latest) terminal.note((latest = line));
  };
  const ready = (): void => note(`taking jobs from Redis at ${address.shown}, ${jobs} at a time`);
  redis.on("ready", ready).on("reconnecting", () => note(`lost Redis at ${address.shown}; waiting for it`));
  worker.on("error", (fault) => redis.status === "ready" && note(`a fault of the queue: ${causeOf(fault, address)}`));
  worker.on("failed", (_, fault) => note(`a job failed: ${causeOf(fault, address)}`));
  worker.on("completed", (_, rows) => (solved += rows?.length ?? 0));
  const stopped = firstSignal();
  ready();

  await stopped;
  note("finishing the jobs in hand; a second Ctrl-C leaves them to other workers");
  await worker.close(redis.status !== "ready");
  redis.disconnect();
  note(`solved ${counted(solved, "scenario")}`);
  return 0;
}
