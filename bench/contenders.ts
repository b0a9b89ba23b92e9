import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Front } from "../src/api/front.js";
import { toScsProblem } from "../src/backend/emit.js";
import { iterateInterior, type InteriorCache } from "../src/backend/ipm/iterate.js";
import { lower } from "../src/canon/lower.js";
import { Factorizer } from "../src/canon/reduction/1-factor.js";
import type { Model, ScsExport, SolveOptions } from "../src/index.js";
import { firstStages } from "../src/pipeline/stages.js";
import { CLARABEL, clarabelArguments, type Clarabel } from "./clarabel.js";
import type { Problem } from "./problems.js";
import { findScip, solveByScip } from "./scip.js";

/** Does the untimed preparation, afresh for each repeat, and returns the timed work, which gives the optimum of each run. Undefined if it does not apply. */
export type Contender = (problem: Problem) => Promise<(() => Promise<number[]>) | undefined>;

export const TIME_LIMIT = 30;
const fromProject = createRequire(`${process.cwd()}/`);

// What is timed is the built package. Loading it is not, as for the peers: the suite `startup` has that.
const { compile } = fromProject("./dist/index.cjs") as typeof import("../src/index.js");
compile("minimize 0");

function modelOf({ source, format }: Problem): Model {
  return compile(source, { format });
}

/** Whether it has whole numbers or choices, or is not convex: whatever has no SCS matrices as it stands. */
export function needsSearch(problem: Problem): boolean {
  try {
    modelOf(problem).toScs(problem.runs[0]);
    return false;
  } catch {
    return true;
  }
}

/** A file is read beforehand. A model in the language is timed from its text and arrays. */
function ours(options: SolveOptions): Contender {
  return async (problem) => {
    const read = problem.format === "qcqp" ? undefined : modelOf(problem);
    return async () => {
      const model = read ?? modelOf(problem);
      const optima: number[] = [];
      for (const data of problem.runs) {
        const { status, objective } = await model.solve(data, {
          timeLimit: TIME_LIMIT,
          tolerance: problem.accuracy,
          nonconvex: problem.isNonconvex,
          ...options,
        });
        optima.push(status === "optimal" ? (objective as number) : NaN);
      }
      return optima;
    };
  };
}

/** Clarabel gets the matrices that qcqp emits, so our presolve, reduction and scaling cost it nothing. */
const clarabel: Contender = async (problem) => {
  const solver = fromProject(CLARABEL) as Clarabel;
  const model = modelOf(problem);
  if (needsSearch(problem) || model.toScs(problem.runs[0]).cone.s) return undefined;
  const prepare = (matrices: ScsExport): (() => number) => {
    const [args, { scale, offset }] = [clarabelArguments(matrices, TIME_LIMIT), matrices.objective];
    return () => scale * (solver.solve(...args).obj_val ?? NaN) + offset;
  };
  const solves = problem.runs.map((data) => prepare(model.toScs(data)));
  return async () => solves.map((solve) => solve());
};

type Highs = () => Promise<{ solve(text: string, options: object): { Status: string; ObjectiveValue: number } }>;

/** HiGHS takes only linear constraints, and only as LP text, whose reading is part of its time. */
const highs: Contender = async (problem) => {
  const model = modelOf(problem);
  const { cone, data } = model.toScs(problem.runs[0], { relax: true });
  if (cone.qsize + cone.ep + cone.psize > 0 || cone.s || (data.P_x?.length && needsSearch(problem))) return undefined;
  const solver = await (fromProject("highs") as Highs)();
  const texts = problem.runs.map((data) => model.toFormat("lp", data));
  const seconds = needsSearch(problem) ? TIME_LIMIT : 5;
  return async () =>
    texts.map((text) => {
      const { Status, ObjectiveValue } = solver.solve(text, { time_limit: seconds, output_flag: false });
      return Status === "Optimal" ? ObjectiveValue : NaN;
    });
};

/** Native CSDP, where it is installed, on SDPA files. Its time includes starting the process and reading the file. */
const csdp: Contender = async (problem) => {
  if (problem.format !== "sdpa" || spawnSync("csdp").error) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "qcqp-csdp-"));
  writeFileSync(
    join(folder, "problem.dat-s"),
    modelOf(problem)
      .toFormat("sdpa")
      .replace(/^\*.*\n/gm, ""),
  );
  return async () => {
    const { stdout } = spawnSync("csdp", ["problem.dat-s"], {
      cwd: folder,
      encoding: "utf8",
      timeout: 1000 * TIME_LIMIT,
    });
    rmSync(folder, { recursive: true });
    return [Number(/Success: SDP solved[^]*Dual objective value: (\S+)/.exec(stdout)?.[1])];
  };
};

/** Native SCIP, where it is installed, on models that need a search. It gets the LP file that qcqp writes. */
const scip: Contender = async (problem) => {
  const run = needsSearch(problem) ? findScip(TIME_LIMIT) : undefined;
  if (!run) return undefined;
  const texts = problem.runs.map((data) => modelOf(problem).toFormat("lp", data, { nonconvex: true }));
  return async () => texts.map((text) => solveByScip(run, text));
};

export const CONTENDERS: ReadonlyMap<string, Contender> = new Map([
  ["qcqp", ours({})],
  ["qcqp-scs", ours({ solver: "scs" })],
  ["qcqp-ipm", ours({ solver: "ipm" })],
  ["reference", ours({ solver: "ipm", tolerance: 1e-8 })],
  ["clarabel", clarabel],
  ["highs", highs],
  ["csdp", csdp],
  ["scip", scip],
]);

export interface Stages {
  readonly build: number;
  readonly lower: number;
  readonly reduce: number;
  /** The entries and the operations of one factorization by the interior-point method. */
  readonly factorEntries: number;
  readonly factorWork: number;
}

/** The milliseconds of the stages before an engine starts, for the first run of a problem. */
export function timeStages({ source, format, runs: [data] }: Problem): Stages {
  const read = format === "qcqp" ? undefined : new Front(source, { format });
  const marks = [performance.now()];
  const timed = <Value>(value: Value): Value => (marks.push(performance.now()), value);
  const { model } = timed((read ?? new Front(source, {})).build(new Map(Object.entries(data)), new Map()));
  const { program } = timed(lower(model, { factorizer: new Factorizer() }));
  const stages = timed(firstStages(program, "auto"));
  const cache: InteriorCache = {};
  const iterates = iterateInterior(toScsProblem(stages.all.program), { cache });
  iterates.next();
  iterates.return();
  const { nonzeros = 0, flops = 0 } = cache.analysed ?? {};
  return {
    build: marks[1] - marks[0],
    lower: marks[2] - marks[1],
    reduce: marks[3] - marks[2],
    factorEntries: nonzeros,
    factorWork: flops,
  };
}
