export const SOLVE_CODES = {} as const;
