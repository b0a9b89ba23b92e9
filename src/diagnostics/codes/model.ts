export const MODEL_CODES = {} as const;
