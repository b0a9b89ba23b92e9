import { homedir } from "node:os";
import { openModel } from "../../api/open.js";
import { DEFAULT_STEPS } from "../../api/sweep-range.js";
import { decodeText } from "../../formats/decode.js";
import { didYouMean } from "../../ir/names/suggestion.js";
import { counted, printable, printableLines } from "../../report/text.js";
import { emitText, targetOf, type Target } from "../commands/emit.js";
import { explainText } from "../commands/explain.js";
import { deliver } from "../commands/shared.js";
import { rangeOf, runSweep } from "../commands/sweep.js";
import { failUsage } from "../faults.js";
import { extensionOf } from "../../formats/data/path.js";
import { Files } from "../files.js";
import { isDataFile, readModelFile } from "../input.js";
import { TARGETS } from "../options.js";
import { assemble, draftOf, emptyDraft } from "./draft.js";
import { helpOn } from "./help.js";
import { save } from "./save.js";
import type { Session } from "./session.js";

interface ReplCommand {
  /** What follows the name. A part in square brackets may be left out. */
  readonly takes: string;
  readonly help: string;
  /** `:quit` has none. */
  readonly run?: (session: Session, argument: string) => unknown;
}

/** A path as it may be typed: in quotes, or from the home folder. */
export function pathOf(typed: string): string {
  return typed.replace(/^(["'])(.*)\1$/, "$2").replace(/^~(?=[\\/])/, () => homedir());
}

function wordsOf(argument: string): string[] {
  return argument.match(/"[^"]*"|'[^']*'|\S+/g)?.map(pathOf) ?? [];
}

function show({ draft, terminal }: Session): void {
  const { imported, data } = draft;
  const text = imported ? decodeText(imported.source, imported.options.file) : assemble(draft, true).source.text;
  const values = [...data].map(([name, value]) => (typeof value === "number" ? `${name} = ${value}` : name));
  if (values.length > 0) terminal.print(`${terminal.style.dim(`# data: ${printable(values.join(", "))}`)}\n`);
  if (text === "") terminal.note("the model is empty");
  terminal.print(printableLines(text));
}

function load(session: Session, argument: string): void {
  // The model's own file is not among the session's inputs, so that `:save` may replace it.
  const draft = draftOf(readModelFile(pathOf(argument), new Files()), session.supplied.data);
  session.replace(draft);
  session.terminal.note(
    `loaded ${pathOf(argument)}${draft.imported ? "" : `: ${counted(draft.entries.length, "statement")}`}`,
  );
}

async function emitTo(session: Session, target: Target, file?: string): Promise<void> {
  if (file !== undefined) session.files.checkOutput(file);
  const text = await session.use(({ source, options }) =>
    emitText(openModel(source, options), session.draft.data, target, session.flags),
  );
  deliver(text, file, session.terminal);
  if (file !== undefined) session.terminal.note(`wrote ${file}`);
}

function emit(session: Session, argument: string): Promise<void> {
  const words = wordsOf(argument);
  const named = TARGETS.find((target) => target === words[0]);
  const [file, ...surplus] = words.slice(named ? 1 : 0);
  const target = named ?? (file === undefined ? "scs" : targetOf(file));
  if (!target || surplus.length > 0)
    failUsage(`:emit takes scs, mps, lp, cbf or sdpa and then a file, but it is given "${argument}"`);
  return emitTo(session, target, file);
}

async function saveAs(session: Session, argument: string): Promise<void> {
  const file = pathOf(argument);
  if (isDataFile(file)) failUsage(`${file} is named like data, not like a model`, "end the name in .qcqp");
  const target = targetOf(file);
  if (target) return emitTo(session, target, file);
  session.needStatements();
  session.files.checkOutput(file);
  session.terminal.note(`wrote ${save(session.draft, file, session.files, session.supplied.tableFiles).join(" and ")}`);
}

async function explain(session: Session, argument: string): Promise<void> {
  const words = wordsOf(argument);
  if (words.some((word) => word !== "latex" && word !== "textbook"))
    failUsage(`:explain takes latex or textbook, but it is given "${argument}"`);
  const choices = {
    latex: words.includes("latex"),
    ...session.flags,
    reduction: words.includes("textbook") ? ("textbook" as const) : session.flags.reduction,
  };
  session.terminal.print(
    await session.use(({ source, options }) => explainText(openModel(source, options), session.draft.data, choices)),
  );
}

async function sweep(session: Session, argument: string): Promise<void> {
  const [vary, ...words] = wordsOf(argument);
  const [out, plot] = ["csv", "svg"].map((extension) => words.find((word) => extensionOf(word) === extension));
  const [steps = DEFAULT_STEPS, ...surplus] = words.filter((word) => word !== out && word !== plot).map(Number);
  if (Number.isNaN(steps) || surplus.length > 0)
    failUsage(`:sweep takes ${COMMANDS.get("sweep")?.takes}, but it is given "${argument}"`);
  for (const file of [out, plot]) if (file !== undefined) session.files.checkOutput(file);
  const {
    draft: { data },
    flags,
    terminal,
  } = session;
  const quiet = { ...session.supplied, data, named: new Map(), warnings: [] };
  await session.use((model) =>
    runSweep({ ...model, ...quiet }, rangeOf(vary, steps), { ...flags, conflict: false, out, plot }, terminal),
  );
}

function reset(session: Session): void {
  session.replace(emptyDraft(session.supplied.data));
  session.solution = undefined;
}

export const COMMANDS: ReadonlyMap<string, ReplCommand> = new Map<string, ReplCommand>([
  ["solve", { takes: "", help: "solve the model; Ctrl-C stops", run: (session) => session.solve() }],
  ["show", { takes: "", help: "print the model", run: show }],
  [
    "drop",
    {
      takes: "NAME",
      help: "remove a definition, a constraint (cap, #2, x.bounds) or the objective",
      run: (session, name) => session.drop(pathOf(name)),
    },
  ],
  ["undo", { takes: "", help: "take back the last change", run: (session) => session.undo() }],
  ["load", { takes: "FILE", help: "replace the model by that of a file", run: load }],
  ["save", { takes: "FILE", help: "write the model, with its data, to a file that solves by itself", run: saveAs }],
  [
    "emit",
    {
      takes: "[scs|mps|lp|cbf|sdpa] [FILE]",
      help: "write the SCS matrices, or the model in another format",
      run: emit,
    },
  ],
  ["explain", { takes: "[latex] [textbook]", help: "show how the model is read and reduced to cones", run: explain }],
  [
    "sweep",
    { takes: "NAME=A..B [STEPS] [FILE.csv] [FILE.svg]", help: "solve over a range of one parameter", run: sweep },
  ],
  ["reset", { takes: "", help: "start again from an empty model", run: reset }],
  [
    "help",
    {
      takes: "[TOPIC]",
      help: "help on the language, a function or a diagnostic code",
      run: ({ terminal }, topic) => terminal.print(helpOn(topic, COMMANDS, terminal.style)),
    },
  ],
  ["quit", { takes: "", help: "leave; so does Ctrl-D" }],
]);

/** Runs a line that starts with a colon, and tells whether the session goes on. A unique start of a name is enough. */
export async function runCommand(session: Session, line: string): Promise<boolean> {
  const [, word, argument] = /^:(\S*)\s*(.*?)(?:\s+#\s.*)?$/s.exec(line.trim()) as RegExpExecArray;
  const matches = [...COMMANDS].filter(([name]) => name.startsWith(word));
  if (matches.length !== 1) {
    failUsage(
      `there is no command :${word}`,
      didYouMean(
        `:${word}`,
        [...COMMANDS.keys()].map((name) => `:${name}`),
      ) ?? "list the commands with :help",
    );
  }
  const [[name, { takes, run }]] = matches;
  if (takes === "" && argument !== "") failUsage(`:${name} takes no argument`);
  if (/^[A-Z]/.test(takes) && argument === "") failUsage(`:${name} needs an argument`, `write :${name} ${takes}`);
  await run?.(session, argument);
  return run !== undefined;
}
