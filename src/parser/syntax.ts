import type { Span } from "../diagnostics/span.js";

/** The syntax tree. It records what was written; which names are functions, data or products is decided later. */
export interface Program {
  readonly statements: readonly Statement[];
}

interface Located {
  readonly span: Span;
}

export type Statement =
  | ParamStatement
  | DataStatement
  | VarStatement
  | LetStatement
  | ObjectiveStatement
  | SubjectToStatement
  | ConstraintStatement
  | ExpressionStatement
  | BrokenStatement;

export interface Declaration extends Located {
  readonly name: Name;
  /** One or two lengths, if a shape is given. */
  readonly shape?: readonly Expression[];
}

export interface ParamDeclaration extends Declaration {
  readonly value?: Expression;
  readonly file?: Text;
}

export interface ParamStatement extends Located {
  readonly kind: "param";
  readonly declarations: readonly ParamDeclaration[];
}

export interface DataStatement extends Located {
  readonly kind: "data";
  readonly file: Text;
}

/** With a bound there is exactly one declaration. `var x == 3` has the same expression as both bounds. */
export interface VarStatement extends Located {
  readonly kind: "var";
  readonly declarations: readonly Declaration[];
  readonly lower?: Expression;
  readonly upper?: Expression;
}

export interface LetStatement extends Located {
  readonly kind: "let";
  readonly name: Name;
  readonly value: Expression;
}

export interface ObjectiveStatement extends Located {
  readonly kind: "objective";
  readonly sense: "minimize" | "maximize";
  readonly value: Expression;
}

export interface SubjectToStatement extends Located {
  readonly kind: "subject-to";
}

export type Relation = "<=" | ">=" | "==";

/** `sides[0] relations[0] sides[1] …`. A side holds several expressions in `x, y >= 0`. */
export interface ConstraintStatement extends Located {
  readonly kind: "constraint";
  readonly name?: Name;
  readonly sides: readonly (readonly Expression[])[];
  readonly relations: readonly Relation[];
  readonly clause?: Clause;
}

/** A bare expression, which only the REPL accepts. */
export interface ExpressionStatement extends Located {
  readonly kind: "expression";
  readonly value: Expression;
}

/** A statement with a syntax error. Knowing the names it meant to define spares the user follow-on errors. */
export interface BrokenStatement extends Located {
  readonly kind: "broken";
  /** What the statement set out to be. */
  readonly attempt: "param" | "data" | "var" | "let" | "objective" | "constraint";
  readonly defines: readonly Name[];
}

/** `for i in 1..n, j in 1..n if i < j` */
export interface Clause extends Located {
  readonly loops: readonly Loop[];
  readonly condition?: Condition;
}

export interface Loop extends Located {
  readonly index: Name;
  /** A range, or an expression that is a dimension or a vector of values. */
  readonly over: Range | Expression;
}

export type Comparator = "<" | "<=" | ">" | ">=" | "==" | "!=";

export type Condition =
  | (Located & {
      readonly kind: "compare";
      readonly operands: readonly Expression[];
      readonly comparators: readonly Comparator[];
    })
  | (Located & { readonly kind: "and" | "or"; readonly operands: readonly Condition[] })
  | (Located & { readonly kind: "not"; readonly operand: Condition });

/** Both ends are included. */
export interface Range extends Located {
  readonly kind: "range";
  readonly from: Expression;
  readonly to: Expression;
}

/** `:` */
export interface Everything extends Located {
  readonly kind: "everything";
}

export type Subscript = Expression | Range | Everything;

export type Expression =
  | NumberLiteral
  | Text
  | Name
  | Group
  | Negation
  | Sum
  | Product
  | Power
  | Transpose
  | Indexing
  | Call
  | Norm
  | List
  | Grid
  | Comprehension;

/** `∞` is a number; `inf` and `pi` are names. */
export interface NumberLiteral extends Located {
  readonly kind: "number";
  readonly value: number;
}

export interface Text extends Located {
  readonly kind: "text";
  readonly value: string;
}

export interface Name extends Located {
  readonly kind: "name";
  readonly name: string;
}

/** Round brackets. */
export interface Group extends Located {
  readonly kind: "group";
  readonly inner: Expression;
}

/** `-a b` is the negation of the whole product. */
export interface Negation extends Located {
  readonly kind: "negation";
  readonly operand: Expression;
}

/** Flat, so that a long sum does not nest. There are at least two terms, and the first has the sign 1. */
export interface Sum extends Located {
  readonly kind: "sum";
  readonly terms: readonly { readonly sign: 1 | -1; readonly value: Expression }[];
}

/** `beside` is multiplication written without a sign. */
export type ProductOperator = "*" | "beside" | "/" | ".*" | "./";

export interface Factor {
  readonly operator: ProductOperator;
  readonly value: Expression;
}

/** Flat, and read from left to right. There are at least two factors, and the first has the operator `*`. */
export interface Product extends Located {
  readonly kind: "product";
  readonly factors: readonly Factor[];
}

export interface Power extends Located {
  readonly kind: "power";
  readonly operator: "^" | ".^";
  readonly base: Expression;
  readonly exponent: Expression;
}

export interface Transpose extends Located {
  readonly kind: "transpose";
  readonly operand: Expression;
}

export interface Indexing extends Located {
  readonly kind: "indexing";
  readonly target: Expression;
  readonly subscripts: readonly Subscript[];
}

/** A name followed by round brackets: a call if the name is a function, and otherwise a product. */
export interface Call extends Located {
  readonly kind: "call";
  readonly callee: Name;
  readonly args: readonly Expression[];
  /** With a clause there is exactly one argument. */
  readonly clause?: Clause;
  /** The brackets and what is between them. */
  readonly brackets: Span;
}

/** `||v||_p`. The order is 2 if none is written. */
export interface Norm extends Located {
  readonly kind: "norm";
  readonly operand: Expression;
  readonly order: number;
}

/** Square brackets whose items are parted by commas alone, or that hold one item or none. */
export interface List extends Located {
  readonly kind: "list";
  readonly items: readonly Expression[];
}

/** Square brackets with `;` or line ends between rows, or with spaces between items. */
export interface Grid extends Located {
  readonly kind: "grid";
  readonly rows: readonly (readonly Expression[])[];
}

/** `[f(i) for i in 1..n]` */
export interface Comprehension extends Located {
  readonly kind: "comprehension";
  readonly element: Expression;
  readonly clause: Clause;
}
