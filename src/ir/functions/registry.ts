import { abs } from "./abs.js";
import { angle } from "./angle.js";
import { ceil } from "./ceil.js";
import { chol } from "./chol.js";
import { conj } from "./conj.js";
import { conv } from "./conv.js";
import { corr } from "./corr.js";
import { cos } from "./cos.js";
import { cov } from "./cov.js";
import { cummax } from "./cummax.js";
import { cumsum } from "./cumsum.js";
import { cvar } from "./cvar.js";
import { det } from "./det.js";
import { diag } from "./diag.js";
import { diff } from "./diff.js";
import { dot } from "./dot.js";
import { dropmissing } from "./dropmissing.js";
import { entropy } from "./entropy.js";
import { exp } from "./exp.js";
import { eye } from "./eye.js";
import { floor } from "./floor.js";
import { geoMean } from "./geo_mean.js";
import { harmonicMean } from "./harmonic_mean.js";
import { huber } from "./huber.js";
import { imag } from "./imag.js";
import { inv } from "./inv.js";
import { invPos } from "./inv_pos.js";
import { klDiv } from "./kl_div.js";
import { kron } from "./kron.js";
import { lambdaMax } from "./lambda_max.js";
import { lambdaMin } from "./lambda_min.js";
import { log } from "./log.js";
import { log10 } from "./log10.js";
import { log1p } from "./log1p.js";
import { log2 } from "./log2.js";
import { logDet } from "./log_det.js";
import { logSumExp } from "./log_sum_exp.js";
import { logistic } from "./logistic.js";
import { matrixFrac } from "./matrix_frac.js";
import { max } from "./max.js";
import { mean } from "./mean.js";
import { min } from "./min.js";
import { neg } from "./neg.js";
import { nnz } from "./nnz.js";
import { norm } from "./norm.js";
import { norminv } from "./norminv.js";
import { nuclearNorm } from "./nuclear_norm.js";
import { ones } from "./ones.js";
import { pos } from "./pos.js";
import { prod } from "./prod.js";
import { psd } from "./psd.js";
import { quadForm } from "./quad_form.js";
import { quadOverLin } from "./quad_over_lin.js";
import { real } from "./real.js";
import { relEntropy } from "./rel_entropy.js";
import { reshape } from "./reshape.js";
import { round } from "./round.js";
import { sigmaMax } from "./sigma_max.js";
import { sin } from "./sin.js";
import { size } from "./size.js";
import { sqrt } from "./sqrt.js";
import { std } from "./std.js";
import { sum } from "./sum.js";
import { sumLargest } from "./sum_largest.js";
import { sumSmallest } from "./sum_smallest.js";
import { sumSquares } from "./sum_squares.js";
import { trace } from "./trace.js";
import { traceInv } from "./trace_inv.js";
import { tv } from "./tv.js";
import { variance } from "./variance.js";
import { vec } from "./vec.js";
import { zeros } from "./zeros.js";
import type { FunctionDefinition } from "./definition.js";

const DEFINITIONS: readonly FunctionDefinition[] = [
  sum,
  mean,
  dot,
  cumsum,
  diff,
  trace,
  diag,
  vec,
  reshape,
  real,
  imag,
  conj,
  kron,
  conv,
  sumSquares,
  quadForm,
  quadOverLin,
  norm,
  sqrt,
  huber,
  variance,
  std,
  tv,
  abs,
  pos,
  neg,
  max,
  min,
  cummax,
  nnz,
  sumLargest,
  sumSmallest,
  cvar,
  invPos,
  geoMean,
  prod,
  harmonicMean,
  exp,
  log,
  log2,
  log10,
  log1p,
  entropy,
  relEntropy,
  klDiv,
  logSumExp,
  logistic,
  logDet,
  lambdaMax,
  lambdaMin,
  sigmaMax,
  nuclearNorm,
  matrixFrac,
  traceInv,
  eye,
  ones,
  zeros,
  size,
  cov,
  corr,
  inv,
  det,
  chol,
  psd,
  angle,
  dropmissing,
  sin,
  cos,
  floor,
  ceil,
  round,
  norminv,
];

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  DEFINITIONS.map((entry) => [entry.name, entry]),
);
