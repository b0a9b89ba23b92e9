export const REWRITE_CODES = {
  "not-attained": "The objective has a limit that no point reaches, so the values of some variables mean little.",
  "optimum-at-zero": "The optimum of a geometric program has variables at 0, because nothing keeps them positive.",
} as const;
