export const REWRITE_CODES = {
  "optimum-at-zero": "The optimum of a geometric program has variables at 0, because nothing keeps them positive.",
} as const;
