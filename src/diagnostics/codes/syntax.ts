export const SYNTAX_CODES = {
  syntax: "Something stands where the language does not allow it, or something that it needs is missing.",
  "bad-character": "A character or symbol is not part of the language.",
  "bad-comment": "A comment starts with something other than #.",
  "bad-number": "A number is too large to store, or is written with a space or a comma inside it.",
  "unclosed-text": "Text in double quotes does not end on its line.",
  "unclosed-bracket": "A bracket or a norm is opened and never closed.",
  "unopened-bracket": "A closing bracket has no opening bracket of its kind.",
  "reserved-word": "A keyword is used as a name.",
  "missing-operand": "An operator, a relation or a keyword lacks the expression that goes with it.",
  "missing-operator": "A number follows another value with no operator between them.",
  "missing-relation": "A constraint or a condition compares nothing.",
  "bad-relation": "A relation is strict, misspelt or out of place, or a chain of relations changes direction.",
  "bad-brackets": "Square brackets are neither a well-formed index nor a well-formed vector or matrix.",
  "bad-declaration": "A param, data, var or let statement is not in one of its forms.",
  "bad-clause": "A for clause is out of place or not in the form: for i in 1..n if condition.",
  "two-readings":
    "The text can be read in two ways; as a warning, it says which reading was taken, and how to write each.",
} as const;
