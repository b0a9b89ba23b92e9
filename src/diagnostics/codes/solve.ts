export const SOLVE_CODES = {
  inaccurate: "The best point found did not pass the check, or a search could not close its gap.",
  stopped: "The time limit passed, the solve was cancelled, or the open nodes of a search filled their memory.",
  "not-attained":
    "The objective has a limit that no point reaches, so some values mean little; or it improves without end along no ray.",
  "conflict-not-minimal": "The search for a conflict ended before it had shown that no constraint can be dropped.",
  "unbounded-factor": "A variable in a product has no bound, so the search for a global optimum could not be finished.",
  "start-ignored": "The values to start a search from lead to no feasible point.",
} as const;
