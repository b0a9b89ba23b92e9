import packageJson from "../../../package.json" with { type: "json" };
import type { Row } from "../batch/rows.js";
import type { Line } from "../batch/scenario.js";

/** Each version has a queue of its own, so that all the rows of a batch come from the same code. */
export const QUEUE_NAME = `qcqp-${packageJson.version}`;

/** Neighbouring scenarios of a batch. */
export interface JobData {
  readonly batch: string;
  readonly lines: readonly Line[];
}

/** Null if the batch had no plan in Redis, because its command had ended. */
export type JobResult = Row[] | null;

/** Where the plan of a batch is kept, as V8 serializes it. */
export function planKey(batch: string): string {
  return `qcqp:plan:${batch}`;
}
