import type * as BullMq from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { fail } from "../../diagnostics/diagnostic.js";
import { NOWHERE } from "../../diagnostics/span.js";
import type { Address } from "./address.js";

/** In milliseconds. */
const CONNECT_TIME = 4000;
export const RETRY_EVERY = 500;

export interface Connection {
  readonly bullmq: typeof BullMq;
  readonly redis: Redis;
  readonly address: Address;
}

async function loadPackages(): Promise<[typeof BullMq, typeof Redis]> {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return [bullmq, Redis];
  } catch (fault) {
    if (!/MODULE_NOT_FOUND/.test((fault as NodeJS.ErrnoException).code ?? "")) throw fault;
    return fail(
      "queue",
      NOWHERE,
      "a queue needs the packages bullmq and ioredis, which qcqp does not install by itself",
      "run npm install bullmq ioredis, with --global if qcqp was installed so",
    );
  }
}

/** The words of a fault of Redis, which may quote the command that carried the password. */
export function causeOf(fault: unknown, { options: { password } }: Address): string {
  const { message, code, name } = fault as NodeJS.ErrnoException;
  if (code === "ECONNREFUSED") return "nothing listens there";
  if (name === "MaxRetriesPerRequestError") return "the connection was lost";
  const text = message || code || "the connection was closed";
  return password ? text.replaceAll(password, "***") : text;
}

/** The first connection is tried once. One that is lost later is tried again and again. */
export async function connect(address: Address, options: RedisOptions): Promise<Connection> {
  const [bullmq, Client] = await loadPackages();
  let wasReady = false;
  const redis = new Client({
    ...address.options,
    ...options,
    retryStrategy: () => (wasReady ? RETRY_EVERY : null),
    disconnectTimeout: RETRY_EVERY,
  } as RedisOptions);
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer came within ${CONNECT_TIME / 1000} s`)), CONNECT_TIME);
      redis.once("ready", resolve).on("error", reject);
      redis.once("end", () => reject(new Error("the connection was closed")));
    });
  } catch (fault) {
    redis.disconnect();
    fail("queue", NOWHERE, `cannot connect to Redis at ${address.shown}: ${causeOf(fault, address)}`);
  } finally {
    clearTimeout(timer);
  }
  wasReady = true;
  return { bullmq, redis, address };
}
