/** Uniform numbers in [0, 1) from a fixed xorshift sequence, so that the same input gives the same search. */
export function randomSequence(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
