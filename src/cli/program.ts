import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { error, type Diagnostic } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { toJson } from "../report/text.js";
import type { DataOption } from "./data.js";
import { diagnosticsOf, EXIT, exitCodeOf, withoutPasswords } from "./faults.js";
import { INPUT_OPTIONS, OPTIONS } from "./options.js";
import type { Terminal } from "./terminal.js";

type Action = (flags: never, terminal: Terminal) => Promise<number>;

/** Each command's code is loaded when it runs, so that none pays for the start-up of another. */
const COMMANDS: Record<keyof typeof OPTIONS, readonly [summary: string, load: () => Promise<Action>]> = {
  solve: ["solve a model", async () => (await import("./commands/solve.js")).solveCommand],
  check: [
    "report the faults of a model without solving it",
    async () => (await import("./commands/check.js")).checkCommand,
  ],
  emit: [
    "write a model as SCS matrices, MPS, LP, CBF or SDPA",
    async () => (await import("./commands/emit.js")).emitCommand,
  ],
  explain: [
    "show how a model is read and reduced to cones",
    async () => (await import("./commands/explain.js")).explainCommand,
  ],
  sweep: ["solve over a range of one parameter", async () => (await import("./commands/sweep.js")).sweepCommand],
  batch: ["solve once for each scenario of a file", async () => (await import("./commands/batch.js")).batchCommand],
  work: ["solve the scenarios of batches from a queue", async () => (await import("./commands/work.js")).workCommand],
  repl: ["build a model line by line", async () => (await import("./repl/repl.js")).replCommand],
};

const WITHOUT_MODEL = new Set(["work"]);

const EXAMPLES = `
Examples:
  qcqp solve -e "maximize 3x + 4y st x^2 + y^2 <= 25"
  qcqp solve model.qcqp --data problem.json --set risk=0.04 --json
  qcqp sweep model.qcqp --vary risk=0.01..0.09 --plot frontier.svg

Exit codes: 0 optimal, 1 error, 2 usage, 3 infeasible, 4 unbounded, 5 inaccurate or stopped`;

function buildProgram(terminal: Terminal, finish: (code: number) => void): Command {
  const program = new Command("qcqp").description(packageJson.description).version(packageJson.version).exitOverride();
  program.addHelpText("after", EXAMPLES).configureOutput({
    writeOut: (text) => terminal.print(text),
    writeErr: (text) => terminal.streams.stderr.write(text),
    outputError: () => undefined,
  });
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (!WITHOUT_MODEL.has(name)) {
      command.argument(
        "[model]",
        "a .qcqp, .mps, .qps, .lp, .cbf or .dat-s file, also as .gz, or - for standard input",
      );
      for (const option of INPUT_OPTIONS) command.addOption(option);
    }
    for (const option of OPTIONS[name as keyof typeof OPTIONS]) command.addOption(option);
    const dataOptions: DataOption[] = [];
    command.on("option:data", (argument: string) => dataOptions.push({ flag: "--data", argument }));
    command.on("option:set", (argument: string) => dataOptions.push({ flag: "--set", argument }));
    command.action(async () =>
      finish(
        await (
          await load()
        )({ ...command.opts<object>(), model: command.args[0], dataOptions } as never, terminal),
      ),
    );
  }
  program
    .command("lsp")
    .description("serve an editor, by the Language Server Protocol")
    .option("--stdio", "talk over standard input and output, as it does in any case")
    .action(async () => (await import("./lsp/server.js")).serve(terminal));
  return program;
}

function usageFault({ code, message }: CommanderError, [first]: readonly string[]): Diagnostic {
  const [cause, suggestion] =
    code === "commander.help" ? ["no command is given"] : message.replace(/^error: /, "").split("\n(Did");
  const hint =
    suggestion !== undefined
      ? `did${suggestion.slice(0, -1)}`
      : code === "commander.unknownCommand" && existsSync(first)
        ? `write qcqp solve ${first}`
        : `see qcqp ${Object.hasOwn(COMMANDS, first) ? `${first} ` : ""}--help`;
  return error("bad-command", NOWHERE, cause.replace(/\.$/, ""), hint);
}

/** Runs one command line, and gives its exit code. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  const wantsJson = args.includes("--json");
  let code = 0;
  try {
    const opensRepl = args.length === 0 && terminal.streams.stdin.isTTY;
    await buildProgram(terminal, (outcome) => (code = outcome)).parseAsync(opensRepl ? ["repl"] : args, {
      from: "user",
    });
    return code;
  } catch (fault) {
    if (fault instanceof CommanderError && fault.exitCode === 0) return 0;
    const found = fault instanceof CommanderError ? [usageFault(fault, args)] : diagnosticsOf(fault);
    const diagnostics = found.map(withoutPasswords);
    if (wantsJson) terminal.print(toJson({ status: "error", diagnostics }));
    else terminal.report(diagnostics);
    return exitCodeOf(diagnostics) || EXIT.error;
  }
}
