export const DATA_CODES = {} as const;
