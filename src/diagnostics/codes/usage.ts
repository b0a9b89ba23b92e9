export const USAGE_CODES = {
  "bad-option": "An option or argument has a value that is not allowed.",
  "too-large": "The input is past one of the stated limits.",
  "out-of-memory": "The problem needs more memory than WebAssembly or the JavaScript engine can give.",
  internal: "A fault in qcqp itself, not in the model.",
} as const;
