import { setTimeout as sleep } from "node:timers/promises";
import { serialize } from "node:v8";
import type { Job, JobsOptions, Queue } from "bullmq";
import { fail, ModelError } from "../../diagnostics/diagnostic.js";
import { NOWHERE } from "../../diagnostics/span.js";
import type { Plan } from "../batch/plan.js";
import type { Row } from "../batch/rows.js";
import type { Line } from "../batch/scenario.js";
import type { Address } from "./address.js";
import { causeOf, connect, RETRY_EVERY, type Connection } from "./connect.js";
import { planKey, QUEUE_NAME, type JobData, type JobResult } from "./jobs.js";

/** A batch is cut into at least this many jobs if it can be, each within these sizes. */
const FEWEST_JOBS = 256;
const LARGEST_JOB = { lines: 64, characters: 2 ** 18 };
/** How much may be in the queue at once. This is what bounds the memory, here and in Redis. */
const WINDOW = { jobs: 1024, characters: 2 ** 26 };
/** Seconds for which a plan outlives its command. After that, workers skip what a killed batch left in the queue. */
const PLAN_LIFE = 60;
/** In milliseconds. */
const POLL_EVERY = 50;
const LONGEST_OUTAGE = 8000;
const LONGEST_COMMAND = 60_000;

/** Nothing reads BullMQ's log of events, which would keep a copy of the rows of thousands of jobs. */
const EVENTS = { events: { maxLen: 10 } };

const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: "exponential", delay: 1000 },
  // The batch removes each job as it takes its rows. This is for those of a batch that never comes back.
  removeOnComplete: { age: 86_400 },
  removeOnFail: { age: 86_400 },
};

interface Part {
  readonly lines: Line[];
  characters: number;
}

async function* partsOf(lines: AsyncIterable<Line>, total: number): AsyncGenerator<Part> {
  const length = Math.min(LARGEST_JOB.lines, Math.ceil(total / FEWEST_JOBS));
  let part: Part = { lines: [], characters: 0 };
  for await (const line of lines) {
    part.characters += line.text.length;
    if (part.lines.push(line) < length && part.characters < LARGEST_JOB.characters) continue;
    yield part;
    part = { lines: [], characters: 0 };
  }
  if (part.lines.length > 0) yield part;
}

/**
 * The side of a queue that a batch is run from. A job's id says which lines of which batch it holds, so adding it again
 * changes nothing, and a batch that resumes finds the rows that workers finished in the meantime.
 */
export class Submission {
  private readonly queue: Queue<JobData, JobResult>;
  private readonly window: Part[] = [];
  private readonly started: number = Date.now();
  private renewed: number = 0;

  private constructor(
    private readonly connection: Connection,
    private readonly batch: string,
    private readonly plan: Plan,
  ) {
    this.queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.redis, streams: EVENTS });
    // A fault that matters also fails the command that met it.
    this.queue.on("error", () => undefined);
  }

  static async open(address: Address, batch: string, plan: Plan): Promise<Submission> {
    const options = { maxRetriesPerRequest: LONGEST_OUTAGE / RETRY_EVERY, commandTimeout: LONGEST_COMMAND };
    return new Submission(await connect(address, options), batch, plan);
  }

  /** False too if the server will not say. */
  async lacksWorkers(): Promise<boolean> {
    return (await this.queue.getWorkersCount().catch(() => undefined)) === 0;
  }

  /** The rows of the lines, in their order. */
  async *rows(lines: AsyncIterable<Line>, total: number, signal: AbortSignal): AsyncGenerator<Row[]> {
    const parts = partsOf(lines, total);
    try {
      while (!signal.aborted) {
        await this.renewPlan();
        await this.fill(parts);
        if (this.window.length === 0) return;
        const rows = await this.rowsOf(this.window[0]);
        if (!rows) {
          await sleep(POLL_EVERY);
          continue;
        }
        yield rows;
        await this.queue.remove(this.idOf(this.window.shift()!));
      }
    } catch (fault) {
      if (fault instanceof ModelError) throw fault;
      const { address } = this.connection;
      const hint = "the finished rows are kept, and the same command goes on from them";
      fail("queue", NOWHERE, `Redis at ${address.shown} failed: ${causeOf(fault, address)}`, hint);
    } finally {
      await parts.return(undefined);
    }
  }

  /** Takes back what is left of the batch, if Redis is there to hear it. */
  async close(): Promise<void> {
    const { redis } = this.connection;
    if (redis.status === "ready") {
      const removals = this.window.map((part) => this.queue.remove(this.idOf(part)));
      const patience = sleep(LONGEST_OUTAGE, undefined, { ref: false });
      await Promise.race([Promise.allSettled([redis.del(planKey(this.batch)), ...removals]), patience]);
    }
    redis.disconnect();
  }

  private idOf({ lines }: Part): string {
    return `${this.batch}-${lines[0].number}-${lines.length}`;
  }

  private async renewPlan(): Promise<void> {
    if (Date.now() - this.renewed < (1000 * PLAN_LIFE) / 10) return;
    const [{ redis }, key] = [this.connection, planKey(this.batch)];
    if ((await redis.expire(key, PLAN_LIFE)) === 0) await redis.set(key, serialize(this.plan), "EX", PLAN_LIFE);
    this.renewed = Date.now();
  }

  private async add(parts: readonly Part[]): Promise<void> {
    if (parts.length === 0) return;
    await this.queue.addBulk(
      parts.map((part) => ({
        name: "scenarios",
        data: { batch: this.batch, lines: part.lines },
        opts: { ...JOB_OPTIONS, jobId: this.idOf(part) },
      })),
    );
  }

  private async fill(parts: AsyncIterator<Part>): Promise<void> {
    const { window } = this;
    const before = window.length;
    let characters = window.reduce((sum, part) => sum + part.characters, 0);
    while (window.length < WINDOW.jobs && characters < WINDOW.characters) {
      const next = await parts.next();
      if (next.done) break;
      window.push(next.value);
      characters += next.value.characters;
    }
    await this.add(window.slice(before));
  }

  /** Undefined while they are still to come. */
  private async rowsOf(part: Part): Promise<Row[] | undefined> {
    const state = await this.queue.getJobState(this.idOf(part));
    if (state !== "completed" && state !== "failed" && state !== "unknown") return undefined;
    const job = await this.queue.getJob(this.idOf(part));
    if (job?.returnvalue) return job.returnvalue;
    if (job && state === "failed" && job.timestamp >= this.started) failJob(job);
    await this.restore();
    return undefined;
  }

  /** Adds anew the jobs that Redis has lost, that workers have skipped, or that failed in an earlier run. */
  private async restore(): Promise<void> {
    this.renewed = 0;
    await this.renewPlan();
    for (const part of this.window) {
      const job = await this.queue.getJob(this.idOf(part));
      if (job?.finishedOn && !job.returnvalue) await this.queue.remove(this.idOf(part));
    }
    await this.add(this.window);
  }
}

/** A fault of a scenario is a row, so this is one of the workers, which another run may not meet. */
function failJob({ data, failedReason }: Job<JobData, JobResult>): never {
  const cause = `the workers could not finish the scenarios from line ${data.lines[0].number}: ${failedReason}`;
  return fail("queue", NOWHERE, cause, "the rows before them are kept, and the same command tries them again");
}
