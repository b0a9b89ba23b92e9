export const K = { log: 0, nudge: 1e-15, quad: 0, nsre: 1, rel: 1e-15, floor: 1e-3, repl: 1e-6, depth: 10, slow: 2, dp: 1e-10, dd: 1e-10, relative: 1, harm: 0.1, wfloor: 1e-14,
  bs: 1, cs: 1, adapt: 2, nb: 1, mv: 100, dmin: 1e-18, dmax: 1e-6, start: 2, unit: 1, split: 0, over: 1, least: 1e-2, kappa: 1, corr: 0, ptol: 0.1, tol: 1e-2, smin: 1e-8, spow: 2, scap: 1, wa: 0.1,
  retry: 0.3, attempts: 2, enough: 0.9, again: 0, aw: 0, ga: 1.5, gb: 0.1, gc: 0, low: 0.1, high: 10, gain: 0.03, frac: 0.99, fmax: 0.99, fs: 1, beta: 0, back: 0.8, damp: 0 };
export const S = { factors: 0, solves: 0 };
