import { sameNumbers } from "./algebra.js";
import { intsAt, kernels, realsAt, type Region } from "./heap.js";
import type { Address } from "./kernels.js";

/** Holds the symbolic analysis of a factorization between solves. It is reused only after comparing the pattern. */
export interface PlanCache {
  analysed?: {
    /** Entries of L below the diagonal, and the additions and multiplications in one factorization. */
    readonly nonzeros: number;
    readonly flops: number;
    readonly kept?: {
      readonly start: Int32Array;
      readonly index: Int32Array;
      readonly hubs: number;
      readonly plan: Int32Array;
    };
  };
}

/** 32 MB. A copy of a longer plan would add more to the memory of a solve than it could save of its time. */
const MOST_WORDS = 2 ** 23;

/**
 * The plan of assembly/analysis.ts, in `region`, for a valid upper triangle in the kernels' memory. `upper` is the
 * address of its size and of the addresses of its starts and its rows.
 */
export function planFor(region: Region, upper: Address, hubs: number, cache: PlanCache): Address {
  const [size, startAt, indexAt] = intsAt(upper, 3);
  const start = (): Int32Array => intsAt(startAt, size + 1);
  const index = (): Int32Array => intsAt(indexAt, start()[size]);
  const last = cache.analysed?.kept;
  if (last?.hubs === hubs && sameNumbers(last.start, start()) && sameNumbers(last.index, index()))
    return region.copyInts(last.plan);
  const plan = region.lend(() => kernels().analyse(size, startAt, indexAt, 0, hubs));
  const [[nonzeros, flops], [words]] = [realsAt(plan, 2), intsAt(plan + 16, 1)];
  const kept =
    words <= MOST_WORDS
      ? { start: start().slice(), index: index().slice(), hubs, plan: intsAt(plan, words).slice() }
      : undefined;
  cache.analysed = { nonzeros, flops, kept };
  return plan;
}
