export const SOLVE_CODES = {
  inaccurate: "The best point found did not pass the check.",
  stopped: "The time limit passed, or the solve was cancelled.",
  "conflict-not-minimal": "The search for a conflict ended before it had shown that no constraint can be dropped.",
} as const;
