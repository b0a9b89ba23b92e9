import { parentPort } from "node:worker_threads";
import { diagnosticsOf } from "../faults.js";
import { Analysis } from "./analysis.js";
import { check } from "./check.js";
import { complete } from "./complete.js";
import { hover } from "./hover.js";
import { measure } from "./measure.js";
import { definition, references } from "./navigation.js";
import { prepareRename, rename } from "./rename.js";

const QUESTIONS = { check, complete, definition, hover, measure, prepareRename, references, rename };
export type Questions = typeof QUESTIONS;

/** A model at one moment. No two states of any texts or their files have the same `revision`. */
export interface Snapshot {
  readonly text: string;
  readonly file?: string;
  readonly revision: number;
}

export interface Request {
  readonly snapshot: Snapshot;
  readonly question: keyof Questions;
  readonly args: readonly unknown[];
}

export type Reply = "ready" | { readonly answer: unknown } | { readonly fault: string };

let last: { revision: number; analysis: Analysis; answers: Map<string, unknown> } | undefined;

function answer({ snapshot: { text, file, revision }, question, args }: Request): unknown {
  if (last?.revision !== revision) last = { revision, analysis: new Analysis(text, file), answers: new Map() };
  const { analysis, answers } = last;
  const ask = (): unknown => (QUESTIONS[question] as (...all: unknown[]) => unknown)(analysis, ...args);
  if (question !== "measure") return ask();
  // An answer that came too late for one hover serves the next.
  const key = JSON.stringify(hover(analysis, args[0] as number)?.range);
  if (!answers.has(key)) answers.set(key, ask());
  return answers.get(key);
}

const send = (reply: Reply): void => parentPort?.postMessage(reply);

parentPort?.on("message", (request: Request) => {
  try {
    send({ answer: answer(request) });
  } catch (fault) {
    send({ fault: diagnosticsOf(fault)[0].message });
  }
});
send("ready");
