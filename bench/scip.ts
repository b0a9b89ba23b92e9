import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The gap at which qcqp calls a search optimal, unless it is told another. */
const GAP = 1e-4;

/** It prints what the executable does. */
const THROUGH_PYTHON = `import sys, pyscipopt
model = pyscipopt.Model()
model.readProblem(sys.argv[1])
model.setParams({"limits/time": float(sys.argv[2]), "limits/gap": float(sys.argv[3])})
model.optimize()`;

/** How SCIP is run on a file: as the executable `scip`, or else through PySCIPOpt. Undefined if neither is installed. */
export function findScip(seconds: number): ((file: string) => [string, string[]]) | undefined {
  const commands = (file: string): string[] => [
    `set limits time ${seconds}`,
    `set limits gap ${GAP}`,
    `read ${file}`,
    "optimize",
    "quit",
  ];
  if (spawnSync("scip", ["--version"]).status === 0)
    return (file) => ["scip", commands(file).flatMap((command) => ["-c", command])];
  if (spawnSync("python3", ["-c", "import pyscipopt"]).status !== 0) return undefined;
  return (file) => ["python3", ["-c", THROUGH_PYTHON, file, `${seconds}`, `${GAP}`]];
}

/** The optimum of a model in the LP format, or NaN. The time includes starting the process and reading the file. */
export function solveByScip(run: (file: string) => [string, string[]], text: string): number {
  const folder = mkdtempSync(join(tmpdir(), "qcqp-scip-"));
  try {
    writeFileSync(join(folder, "problem.lp"), text);
    const { stdout, stderr } = spawnSync(...run("problem.lp"), { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
    // A file that SCIP cannot read is a fault of ours, and must not pass for a problem that it cannot solve.
    if (!stdout.includes("SCIP Status") || stderr.includes("[reader_")) throw new Error(stderr.split("\n")[0]);
    return Number(
      /SCIP Status\s*:.*(?:optimal solution found|gap limit reached)[^]*Primal Bound\s*: (\S+)/.exec(stdout)?.[1],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
