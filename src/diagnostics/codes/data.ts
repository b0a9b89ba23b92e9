export const DATA_CODES = {
  "data-syntax": "A data file does not follow its format.",
  "data-value": "An entry of the data is not a number.",
  "data-shape": "The data is empty, has rows of different lengths, or is not a scalar, vector or matrix.",
  "data-ambiguous": "A value in a data file can be read in two ways, and nothing else in the file decides.",
  "data-reading": "Part of a data file was skipped or could mean something else; the message says how it was read.",
} as const;
