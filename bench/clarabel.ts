import type { ScsExport } from "../src/index.js";

/** Clarabel in WebAssembly, from the project's root. */
export const CLARABEL = "./node_modules/cvxjs/wasm/pkg/nodejs/clarabel_wasm.js";

type Argument = Uint32Array | Float64Array | number | string;

export interface Clarabel {
  solve(...args: Argument[]): { status: string; obj_val: number };
}

export function clarabelArguments({ data, cone }: ScsExport, seconds: number): Argument[] {
  const whole = (list: number[] = []): Uint32Array => Uint32Array.from(list);
  const real = (list: number[] = []): Float64Array => Float64Array.from(list);
  const P = [whole(data.P_p ?? new Array(data.n + 1).fill(0)), whole(data.P_i), real(data.P_x)];
  const A = [whole(data.A_p), whole(data.A_i), real(data.A_x)];
  const cones = { zero: cone.z, nonneg: cone.l, soc: cone.q, exp: cone.ep, power: cone.p };
  const settings = { verbose: false, max_iter: 200, time_limit: seconds, tol_gap_abs: 1e-8, tol_gap_rel: 1e-8 };
  return [...P, real(data.c), ...A, real(data.b), data.n, data.m, JSON.stringify(cones), JSON.stringify(settings)];
}
