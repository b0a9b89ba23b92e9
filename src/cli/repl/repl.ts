import { createInterface } from "node:readline";
import { withDataWarnings } from "../commands/shared.js";
import { loadData, warningsOfTable } from "../data.js";
import { EXIT, failUsage } from "../faults.js";
import { Files } from "../files.js";
import { readModel, type InputFlags } from "../input.js";
import type { Terminal } from "../terminal.js";
import { complete } from "./complete.js";
import { draftOf } from "./draft.js";
import { History, HISTORY_LENGTH } from "./history.js";
import { LineReader } from "./reader.js";
import { Session, type SessionFlags } from "./session.js";

async function openSession(flags: InputFlags & SessionFlags, terminal: Terminal): Promise<Session> {
  if (flags.model === "-")
    failUsage("the REPL reads its lines from standard input, so its model cannot come from there", "leave out the -");
  const model =
    flags.model === undefined && flags.eval === undefined ? undefined : await readModel(flags, new Files(), terminal);
  const files = new Files();
  const supplied = await loadData(flags.dataOptions, files, model);
  const session = new Session(terminal, files, supplied, flags);
  if (!model) terminal.report([...supplied.tableFiles.keys()].flatMap(warningsOfTable));
  else
    terminal.report(
      (await withDataWarnings({ ...model, ...supplied }, () => session.replace(draftOf(model, supplied.data))))[1],
    );
  return session;
}

async function readPiped(session: Session): Promise<number> {
  const reader = new LineReader(session, false);
  const { stdin } = session.terminal.streams;
  for await (const line of createInterface({ input: stdin, crlfDelay: Infinity })) {
    if (!(await reader.take(line.replace(/^\ufeff/, "")))) break;
  }
  await reader.flush();
  stdin.destroy();
  return reader.hasFailed ? EXIT.error : 0;
}

async function converse(session: Session): Promise<number> {
  const { terminal } = session;
  const { stdin, stdout, stderr, env } = terminal.streams;
  const output = stdout.isTTY ? stdout : stderr;
  const [reader, history] = [new LineReader(session, true), new History(env.QCQP_HISTORY)];
  const completer = (line: string): [string[], string] => complete(line, session);
  const editor = createInterface({
    input: stdin,
    output,
    completer,
    history: history.read(),
    historySize: HISTORY_LENGTH,
  });
  let [isBusy, isOpen] = [false, true];
  const prompt = (): void => {
    editor.setPrompt(reader.isContinuing ? "  ... " : "qcqp> ");
    if (isOpen) editor.prompt(true);
  };
  editor.on("close", () => (isOpen = false));
  // The line editor takes Ctrl-C as a key, so a solve hears of it only from here.
  editor.on("SIGINT", () => {
    if (isBusy) return void process.emit("SIGINT");
    const isIdle = editor.line === "" && !reader.isContinuing;
    editor.write(null, { ctrl: true, name: "e" });
    output.write(isIdle ? "(leave with :quit or Ctrl-D)\n" : "^C\n");
    reader.discard();
    editor.write(null, { ctrl: true, name: "u" });
    prompt();
  });
  terminal.note("Type a model such as: maximize 3x + 4y st x^2 + y^2 <= 25. For more, type :help.");
  prompt();
  for await (const line of editor) {
    history.add(line);
    isBusy = true;
    if (!(await reader.take(line))) break;
    isBusy = false;
    prompt();
  }
  if (!isOpen) output.write("\n");
  editor.close();
  return 0;
}

export async function replCommand(flags: InputFlags & SessionFlags, terminal: Terminal): Promise<number> {
  const session = await openSession(flags, terminal);
  return terminal.streams.stdin.isTTY ? converse(session) : readPiped(session);
}
