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
  | NonconvexStatement
  | ConstraintStatement
  | ExpressionStatement
  | BrokenStatement;

export interface Declaration extends Located {
  readonly name: Name;
  /** One or two lengths, if a shape is given. A parameter with three is a family of matrices. */
  readonly shape?: readonly Expression[];
}

export interface ParamDeclaration extends Declaration {
  readonly value?: Expression;
  readonly file?: Text;
  readonly isComplex?: boolean;
}

export interface ParamStatement extends Located {
  readonly kind: "param";
  readonly declarations: readonly ParamDeclaration[];
}

export interface DataStatement extends Located {
  readonly kind: "data";
  readonly file: Text;
}

export type VariableKind = "binary" | "integer" | "symmetric" | "psd" | "hermitian" | "complex";

/** `var x == 3` has the same expression as both bounds. */
export interface Bounds {
  readonly lower?: Expression;
  readonly upper?: Expression;
}

export interface VarDeclaration extends Declaration, Bounds {
  readonly kinds: readonly VariableKind[];
  /** In `var z[n] in {0, 1}`. */
  readonly oneOf?: OneOf;
  /** The name and the shape alone. */
  readonly head: Span;
  /** The other reading of `var x <= 3 integer`, which holds if those words are known names. */
  readonly asProduct?: Bounds & { readonly words: readonly Name[] };
}

export interface VarStatement extends Located {
  readonly kind: "var";
  readonly declarations: readonly VarDeclaration[];
  /** The other reading of `var(R w) <= cap`, which holds if cap is given elsewhere. */
  readonly asConstraint?: ConstraintStatement;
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

/** The statement that a keyword is part of if it is a known name, or splits into some. It may cover several. */
export interface PlainReading {
  readonly word: Name;
  readonly statement: ConstraintStatement | ObjectiveStatement;
}

/** Allows a model that is not convex. */
export interface NonconvexStatement extends Located {
  readonly kind: "nonconvex";
  readonly asName?: PlainReading;
}

export type Relation = "<=" | ">=" | "==";

/** `sides[0] relations[0] sides[1] …`. A side holds several expressions in `x, y >= 0`. `x in [a, b]` is a chain. */
export interface Chain extends Located {
  readonly form: "chain";
  readonly sides: readonly (readonly Expression[])[];
  readonly relations: readonly Relation[];
}

/** `A >> B`, or a chain such as `0 << X << B`, whose relations are all the same. */
export interface MatrixChain extends Located {
  readonly form: "matrix-chain";
  readonly sides: readonly (readonly Expression[])[];
  readonly relations: readonly (">>" | "<<")[];
}

/** `x, y in {2, 5, 10..12}`: each entry of each subject has one of the values. */
export interface OneOf extends Located {
  readonly form: "one-of";
  readonly subjects: readonly Expression[];
  readonly values: readonly (Expression | Range)[];
}

export type Alternative = Chain | MatrixChain | OneOf;

/** At least one of two or more alternatives holds. */
export interface Disjunction extends Located {
  readonly form: "or";
  readonly alternatives: readonly Alternative[];
}

/** What a constraint asks for, without its name and its clause. */
export type Claim = Alternative | Disjunction;

export type ConstraintStatement<Form extends Claim = Claim> = Form & {
  readonly kind: "constraint";
  readonly name?: Name;
  readonly clause?: Clause;
  readonly asName?: PlainReading;
};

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
  | Imaginary
  | Ones
  | End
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

/** The imaginary unit, which `im` is unless it is a known name. `2im` is a product. */
export interface Imaginary extends Located {
  readonly kind: "imaginary";
}

/** The `1` of `w'1`: a column of ones that fits the factor before it. */
export interface Ones extends Located {
  readonly kind: "ones";
}

/** The last place, which `end` is in an index unless it is a known name. */
export interface End extends Located {
  readonly kind: "end";
  readonly target: Expression;
  /** Which of the target's subscripts it stands in, from 0, and how many there are. */
  readonly place: number;
  readonly count: number;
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
  /** Written as `^T`, where no T is known. */
  readonly isLetter?: boolean;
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
  /** `axis = k`, after the arguments. */
  readonly axis?: Expression;
  /** Written as `|x|` or `<a, b>`, so that no data can have the function's name. */
  readonly isNotation?: boolean;
  /** The brackets and what is between them. */
  readonly brackets: Span;
}

/** `||v||_p`. The order is 2 if none is written, and 0 counts the entries that are not zero. */
export interface Norm extends Located {
  readonly kind: "norm";
  readonly operand: Expression;
  readonly order: number | "frobenius" | "nuclear";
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
