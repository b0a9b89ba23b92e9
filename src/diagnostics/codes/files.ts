export const FILES_CODES = {
  "file-encoding": "A file is not text, or is a damaged gzip archive.",
  "file-syntax": "A line of an MPS, LP, CBF or SDPA file does not follow the format.",
  "file-truncated": "A file ends before its closing keyword, or holds fewer entries than it announces.",
  "file-reference": "A model file refers to a row, column or cone that it does not declare, or declares one twice.",
  "file-unsupported":
    "A model file has parts that qcqp does not solve, such as general constraints or several objectives.",
  "file-reading": "Solvers read this part of a model file in different ways; the message says which way was taken.",
  "cannot-write": "The model has a part that the chosen file format cannot hold.",
} as const;
