import type { Request, Thread, ThreadEvents } from "./protocol.js";
import { countCores, spawn } from "./spawn-node.js";

/** A thread that works for one client, until the client gives it back or destroys it. */
export interface Lease {
  send(request: Request): void;
  release(): void;
  destroy(): void;
}

export interface Client extends ThreadEvents {
  /** How many threads the pool may grow to for this client, if that is more than it usually has. */
  readonly threads?: number;
  onLease(lease: Lease): void;
}

interface Member {
  readonly thread: Thread;
  client?: Client;
  retirement?: ReturnType<typeof setTimeout>;
}

/** Even on few cores a short solve should not wait behind a long one, and each thread has memory of its own. */
const [FEWEST_THREADS, MOST_THREADS] = [4, 8];
/** Milliseconds after which an idle thread ends, unless it is the last. */
const IDLE_LIFE = 10_000;

const members = new Set<Member>();
/** The latest is last, and is used first, since it holds the latest models. */
const idle: Member[] = [];
const waiting = new Set<Client>();

function destroy(member: Member): void {
  if (!members.delete(member)) return;
  if (idle.includes(member)) idle.splice(idle.indexOf(member), 1);
  member.client = undefined;
  member.thread.terminate();
  serveWaiting();
}

function release(member: Member): void {
  member.client = undefined;
  member.thread.hold(false);
  member.retirement = setTimeout(() => idle.length > 1 && destroy(member), IDLE_LIFE);
  (member.retirement as { unref?: () => void }).unref?.();
  idle.push(member);
  serveWaiting();
}

function recruit(): Member {
  const member: Member = {
    thread: spawn({
      onReply: (reply) => member.client?.onReply(reply),
      onCrash: (fault) => {
        const { client } = member;
        destroy(member);
        client?.onCrash(fault);
      },
    }),
  };
  members.add(member);
  return member;
}

function lend(member: Member, client: Client): void {
  clearTimeout(member.retirement);
  member.client = client;
  member.thread.hold(true);
  client.onLease({
    send: (request) => member.thread.send(request),
    release: () => release(member),
    destroy: () => destroy(member),
  });
}

function serveWaiting(): void {
  for (const client of waiting) {
    const isFull = (): boolean =>
      members.size >= Math.max(client.threads ?? 0, Math.min(MOST_THREADS, Math.max(FEWEST_THREADS, countCores())));
    if (idle.length === 0 && isFull()) return;
    waiting.delete(client);
    try {
      lend(idle.pop() ?? recruit(), client);
    } catch (fault) {
      client.onCrash(fault);
    }
  }
}

/** Clients get a thread each, in the order in which they came. */
export function enqueue(client: Client): void {
  waiting.add(client);
  serveWaiting();
}

export function withdraw(client: Client): void {
  waiting.delete(client);
}
