import { Script } from "node:vm";
import type { Reply, Request } from "../../src/worker/protocol.js";
import { snapshot } from "../../src/worker/snapshot.js";

/** One model for each engine, and one with other cones and columns to audit, so that the functions on the way to an answer have been compiled. */
const MODELS = [
  "param c = [3, 4], Q = [2 1; 1 2]\nmaximize c'x st cap: x'Qx + sum(x) <= 25",
  "var x >= 0\nvar y\nminimize (x - 1)^2 + 2y st x^2 + y^2 <= 25, x - y <= 3",
  "param A = [1 2 3; 1 1 2; 2 1 3; 1 3 4]\nvar x[3]\nminimize sum(exp(A x)) - sum(A x) + ||A x - 1||_1 st sum(A x) <= 9",
];

/** V8's bytecode for the thread's program, taken after it has solved something. Loading it is faster than compiling. */
export async function bytecodeOf(threadSource: string): Promise<Uint8Array> {
  const script = new Script(threadSource, { filename: "qcqp-thread.js" });
  script.runInThisContext();
  let send: (event: { data: Request }) => void;
  let onReply: (reply: Reply) => void;
  (globalThis as unknown as { thread: { serve(port: object): void } }).thread.serve({
    postMessage: (reply: Reply) => onReply(reply),
    addEventListener: (_: string, listener: typeof send) => (send = listener),
  });
  for (const source of MODELS) {
    await new Promise((resolve, reject) => {
      onReply = (reply) => {
        if (reply.kind === "done") resolve(reply);
        else if (reply.kind === "failed" || reply.kind === "refused")
          reject(new Error(`The built thread cannot solve ${source}`));
      };
      send({ data: { kind: "task", task: snapshot({ source, data: new Map(), options: {}, readsFiles: false }) } });
    });
  }
  return script.createCachedData();
}
