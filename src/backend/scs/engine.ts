import createScs, { type ScsModule, type ScsVectors } from "scs-solver";
import { decodeBase64 } from "../../linalg/base64.js";
import { OutOfMemory } from "../../linalg/heap.js";
import { toScsArguments } from "../emit.js";
import type { ScsPoint, ScsProblem } from "../problem.js";
import { SCS_WASM } from "./generated/wasm.js";

const SCS_HEAP_BYTES = 2 ** 31;

let loading: Promise<ScsModule> | undefined;

/** The binary is part of the bundle, so there is no file to locate. */
function loadScs(): Promise<ScsModule> {
  const silent = (): void => undefined;
  return (loading ??= createScs({
    wasmBinary: decodeBase64(SCS_WASM),
    locateFile: (name) => name,
    print: silent,
    printErr: silent,
  }));
}

export interface ScsRequest {
  readonly accuracy: number;
  readonly iterations: number;
  readonly seconds: number;
}

/** SCS's own word, which is not evidence. It gives no point with `infeasible` or `unbounded`. */
export interface ScsReply {
  readonly word: "converged" | "unfinished" | "infeasible" | "unbounded" | "failed";
  readonly point?: ScsPoint;
  readonly iterations: number;
  readonly setupSeconds: number;
}

/** Codes 2, −6 and −7 all mean that a limit was reached; the last two only add what the last iterate looked like. */
const WORDS: Readonly<Record<number, ScsReply["word"]>> = {
  1: "converged",
  2: "unfinished",
  [-1]: "unbounded",
  [-6]: "unfinished",
  [-2]: "infeasible",
  [-7]: "unfinished",
};

/**
 * SCS weighs the dual against the primal by `scale`. It starts from 0.1, and needs 100 iterations and a new factorization
 * to correct that. A linear objective over one scaled cone has a primal and a dual of one size, so 1 is right at once.
 */
function firstScale({ P, cones }: ScsProblem): number | undefined {
  const others = cones.exponential + cones.power.length;
  return cones.secondOrder.length === 1 && others === 0 && P.values.length === 0 ? 1 : undefined;
}

/** Runs SCS on one problem again and again, each time going on from where it stopped. */
export async function openScs(problem: ScsProblem, start?: ScsPoint): Promise<(request: ScsRequest) => ScsReply> {
  const scs = await loadScs();
  const { data, cone, paddedRow } = toScsArguments(problem);
  const pad = (values: Float64Array | undefined, fill: number): number[] => {
    const list = Array.from(values ?? new Float64Array(problem.b.length));
    return paddedRow === undefined ? list : list.toSpliced(paddedRow, 0, fill);
  };
  const unpad = (values: number[]): Float64Array =>
    Float64Array.from(paddedRow === undefined ? values : values.toSpliced(paddedRow, 1));
  // Without these vectors as a fourth argument, scs-solver leaks those that it allocates.
  let vectors: ScsVectors = { x: data.c.map((_, j) => start?.x[j] ?? 0), y: pad(start?.y, 0), s: pad(start?.s, 1) };
  let isWarm = start !== undefined;
  let scale = firstScale(problem);

  return ({ accuracy, iterations, seconds }) => {
    const settings = new scs.ScsSettings();
    try {
      scs.setDefaultSettings(settings);
      Object.assign(settings, {
        verbose: 0,
        epsAbs: accuracy,
        epsRel: accuracy,
        epsInfeas: 1e-8,
        maxIters: iterations,
        warmStart: isWarm,
      });
      settings.scale = scale ?? settings.scale;
      settings.timeLimitSecs = Math.max(seconds, 1e-3);
      const { x, y, s, statusVal, info } = scs.solve(data, cone, settings, vectors);
      const reply = {
        word: WORDS[statusVal] ?? "failed",
        iterations: Math.max(0, info.iter),
        setupSeconds: info.setupTime / 1000,
      };
      if (!x || !y || !s || statusVal < 1 || ![x, y, s].every((values) => values.every(Number.isFinite))) return reply;
      [vectors, isWarm, scale] = [{ x, y, s }, true, info.scale];
      return { ...reply, point: { x: Float64Array.from(x.slice(0, problem.c.length)), y: unpad(y), s: unpad(s) } };
    } catch {
      // SCS fails only by running out of its 2 GB heap, and a trap leaves the instance unusable.
      loading = undefined;
      throw new OutOfMemory(SCS_HEAP_BYTES);
    } finally {
      if (loading) settings.delete();
    }
  };
}
