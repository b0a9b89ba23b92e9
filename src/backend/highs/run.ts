import type { Highs, HighsCallbackMap, Model, ModelData } from "highs";
import { OutOfMemory } from "../../linalg/heap.js";
import { forgetHighs, loadHighs } from "./load.js";

/** Minimize cost'x + offset within bounds on x and on the rows. */
export interface HighsProblem {
  readonly cost: Float64Array;
  readonly offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: readonly {
    readonly columns: ArrayLike<number>;
    readonly weights: ArrayLike<number>;
    readonly lower: number;
    readonly upper: number;
  }[];
  readonly isInteger?: Uint8Array;
}

export interface HighsRequest {
  readonly seconds: number;
  readonly gap?: number;
  readonly start?: Float64Array;
  readonly onPoint?: (x: Float64Array) => void;
  /** Returns whether to stop. */
  readonly onProgress: (progress: Pick<HighsReply, "bound" | "nodes" | "iterations">) => boolean;
}

/** The word of HiGHS, which is not evidence. */
export interface HighsReply {
  readonly x?: Float64Array;
  /** Without whole numbers: the multipliers of the rows, which are positive where a lower bound binds. */
  readonly y?: Float64Array;
  /** +∞ if it finds no point, and −∞ if it knows nothing. */
  readonly bound: number;
  readonly nodes: number;
  readonly iterations: number;
}

const HEAP_BYTES = 2 ** 31;

function toModelData({ cost, offset, lower, upper, rows, isInteger }: HighsProblem): ModelData {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach(({ columns }, i) => (starts[i + 1] = starts[i] + columns.length));
  const [indices, values] = [new Int32Array(starts[rows.length]), new Float64Array(starts[rows.length])];
  rows.forEach(({ columns, weights }, i) => {
    indices.set(columns, starts[i]);
    values.set(weights, starts[i]);
  });
  const sizes = { numCols: cost.length, numRows: rows.length };
  return {
    ...sizes,
    offset,
    colCost: cost,
    colLower: lower,
    colUpper: upper,
    rowLower: rows.map((row) => row.lower),
    rowUpper: rows.map((row) => row.upper),
    matrix: { format: "csr", ...sizes, starts, indices, values },
    ...(isInteger && { integrality: Int32Array.from(isInteger) }),
  };
}

function run({ constants }: Highs, model: Model, problem: HighsProblem, request: HighsRequest): HighsReply {
  const { gap = 0, seconds, start, onPoint, onProgress } = request;
  const { callbackType, modelStatus, solutionStatus } = constants;
  const isMixed = problem.isInteger?.includes(1) ?? false;
  model.options.set({ output_flag: false, mip_rel_gap: gap, mip_abs_gap: 0, small_matrix_value: 1e-12 });
  if (seconds < Infinity) model.options.set("time_limit", Math.max(seconds, 1e-3));
  model.passModel(toModelData(problem));
  if (start) model.setSolution({ colValue: start });
  const callbacks: HighsCallbackMap = isMixed
    ? {
        [callbackType.mipImprovingSolution]: ({ data }) => void (data.mip_solution && onPoint?.(data.mip_solution)),
        [callbackType.mipInterrupt]: ({ data, interrupt }) => {
          const [nodes, iterations] = [Number(data.mip_node_count ?? 0), Number(data.mip_total_lp_iterations ?? 0)];
          if (onProgress({ bound: data.mip_dual_bound ?? -Infinity, nodes, iterations: Math.max(0, iterations) }))
            interrupt();
        },
      }
    : {
        [callbackType.simplexInterrupt]: ({ data, interrupt }) =>
          void (
            onProgress({ bound: -Infinity, nodes: 0, iterations: data.simplex_iteration_count ?? 0 }) && interrupt()
          ),
      };
  const status = model.run(callbacks).modelStatus;
  const info = (name: string): number => Number(model.info.get(name));
  const solution = info("primal_solution_status") === solutionStatus.feasible ? model.getSolution() : undefined;
  const hasBound = [modelStatus.optimal, modelStatus.timeLimit, modelStatus.interrupted].some(
    (code) => code === status,
  );
  return {
    x: solution?.colValue,
    y: isMixed ? undefined : solution?.rowDual,
    bound: status === modelStatus.infeasible ? Infinity : isMixed && hasBound ? info("mip_dual_bound") : -Infinity,
    nodes: Math.max(0, info("mip_node_count")),
    iterations: Math.max(0, info("simplex_iteration_count")),
  };
}

export async function runHighs(problem: HighsProblem, request: HighsRequest): Promise<HighsReply> {
  const highs = await loadHighs();
  const model = highs.createModel();
  try {
    const reply = run(highs, model, problem, request);
    model.dispose();
    return reply;
  } catch (fault) {
    if (fault instanceof WebAssembly.RuntimeError || !(fault instanceof Error)) {
      forgetHighs();
      throw new OutOfMemory(HEAP_BYTES);
    }
    model.dispose();
    // It refuses numbers past its own limits, which leaves the problem to the caller's other means.
    if (fault instanceof highs.errors.HighsError) return { bound: -Infinity, nodes: 0, iterations: 0 };
    throw fault;
  }
}
