export const USAGE_CODES = {
  "bad-option": "An option or argument has a value that is not allowed.",
  "bad-command": "A command or a flag is unknown, or lacks an argument that it needs.",
  "unused-data": "A value is given on the command line for a name that the model does not take as data.",
  "unwritable-file": "An output file could not be written, or is also an input of the same run.",
  queue: "The queue of a batch cannot be used: its packages are missing, Redis does not answer, or the workers fail.",
  "no-solution": "An expression in the REPL has variables, and no solve has given them values.",
  "too-large": "The input is past one of the stated limits.",
  "out-of-memory": "The problem needs more memory than WebAssembly or the JavaScript engine can give.",
  internal: "A fault in qcqp itself, not in the model.",
} as const;
