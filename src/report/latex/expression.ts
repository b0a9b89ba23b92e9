import { match } from "ts-pattern";
import { conjugates } from "../../ir/complex/value.js";
import type {
  Call,
  Clause,
  Comparator,
  Condition,
  Expression,
  Factor,
  List,
  Loop,
  Power,
  Subscript,
  Sum,
} from "../../parser/syntax.js";
import { joinSummands, shortened, type Summand } from "../explain/words.js";
import { fenced, matrixTex, numberTex } from "./layout.js";
import { nameTex, subscriptedName, textTex } from "./names.js";

/** How loosely a piece of mathematics holds together. A piece needs brackets wherever something tighter is wanted. */
const [ATOM, SUBSCRIPTED, RAISED, PRODUCT, OPEN_ENDED, SUM] = [0, 1, 2, 3, 4, 5];

interface Piece {
  readonly tex: string;
  readonly level: number;
}

export const COMPARATORS: Readonly<Record<Comparator | ">>" | "<<", string>> = {
  ">>": "\\succeq",
  "<<": "\\preceq",
  "<": "<",
  "<=": "\\le",
  ">": ">",
  ">=": "\\ge",
  "==": "=",
  "!=": "\\ne",
};

const OPERATORS: ReadonlySet<string> = new Set(["exp", "log", "max", "min"]);
const MATRIX_NORMS = { frobenius: "F", nuclear: "*" };
const MOST_ITEMS = 12;
/** What one statement has beyond this many nodes is left out. */
const MOST_NODES = 400;
const DOTS: Piece = { tex: "\\cdots", level: ATOM };

const piece = (tex: string, level: number = ATOM): Piece => ({ tex, level });
const within = ({ tex, level }: Piece, loosest: number): string => (level > loosest ? fenced("(", tex, ")") : tex);
const bare = (node: Expression): Expression => (node.kind === "group" ? bare(node.inner) : node);

function normTex(inner: string, order: string = ""): Piece {
  return piece(fenced("\\lVert", inner, "\\rVert") + (order && `_{${order}}`), order ? SUBSCRIPTED : ATOM);
}

/** Factors side by side, with a dot before a number and a thin space beside a word. */
function beside(left: string, right: string): string {
  if (/^(\d|\\frac)/.test(right)) return `${left} \\cdot ${right}`;
  return /^\\textit/.test(right) || /\\textit\{[^{}]*\}$/.test(left) ? `${left} \\, ${right}` : `${left} ${right}`;
}

/** Typesets the expressions of one statement. `shapes` holds the lengths of each variable and parameter. */
export class Typesetter {
  private nodes: number = 0;

  constructor(
    private readonly shapes: ReadonlyMap<string, readonly number[]>,
    private readonly isComplex: boolean,
  ) {}

  /** Of real values, the conjugate transpose is the plain one. */
  private get prime(): string {
    return this.isComplex ? "\\mathsf{H}" : "\\top";
  }

  tex(node: Expression): string {
    return this.piece(node).tex;
  }

  list<Item>(items: readonly Item[], tex: (item: Item) => string): string {
    return shortened(items.length, MOST_ITEMS, (k) => tex(items[k]), "\\dots").join(", ");
  }

  /** The loops of a clause, and then its condition. */
  clause({ loops, condition }: Clause): string[] {
    return [...loops.map((loop) => this.loop(loop)), ...(condition ? [this.condition(condition)] : [])];
  }

  private piece(node: Expression): Piece {
    if (++this.nodes > MOST_NODES) return DOTS;
    return match(node)
      .returnType<Piece>()
      .with({ kind: "number" }, ({ value }) =>
        piece(numberTex(String(value)), String(value).includes("e") ? PRODUCT : ATOM),
      )
      .with({ kind: "text" }, ({ value }) => piece(textTex(value)))
      .with({ kind: "name" }, ({ name }) =>
        piece(name === "inf" && !this.shapes.has(name) ? "\\infty" : nameTex(name).tex),
      )
      .with({ kind: "group" }, ({ inner }) => piece(fenced("(", this.tex(inner), ")")))
      .with({ kind: "negation" }, ({ operand }) => piece(`-${within(this.piece(operand), OPEN_ENDED)}`, SUM))
      .with({ kind: "sum" }, (sum) => this.sum(sum))
      .with({ kind: "product" }, ({ factors }) => this.product(factors))
      .with({ kind: "power" }, (power) => this.power(power))
      .with({ kind: "transpose" }, (transpose) =>
        this.raised(transpose.operand, conjugates(transpose) ? this.prime : "\\top"),
      )
      .with({ kind: "indexing" }, ({ target, subscripts }) =>
        this.subscripted(target, subscripts.map((part) => this.subscript(part)).join(",")),
      )
      .with({ kind: "call" }, (call) => (call.clause ? this.overClause(call, call.clause) : this.call(call)))
      .with({ kind: "norm" }, ({ operand, order }) =>
        normTex(this.tex(operand), typeof order === "number" ? numberTex(String(order)) : MATRIX_NORMS[order]),
      )
      .with({ kind: "imaginary" }, () => piece("\\mathrm{i}"))
      .with({ kind: "ones" }, () => piece("\\mathbf{1}"))
      .with({ kind: "end" }, () => piece("\\mathrm{end}"))
      .with({ kind: "list" }, (list) => this.literal(list))
      .with({ kind: "grid" }, ({ rows }) => piece(matrixTex(rows, (entry) => this.tex(entry))))
      .with({ kind: "comprehension" }, ({ element, clause }) =>
        piece(`${fenced("[", this.tex(element), "]")}_{${this.clause(clause).join(",\\ ")}}`, SUBSCRIPTED),
      )
      .exhaustive();
  }

  private sum({ terms }: Sum): Piece {
    const term = (k: number): Summand => ({
      isNegative: terms[k].sign < 0,
      text: within(this.piece(terms[k].value), k === 0 ? SUM : OPEN_ENDED),
    });
    return piece(joinSummands(shortened(terms.length, MOST_ITEMS, term, { isNegative: false, text: DOTS.tex })), SUM);
  }

  /** A product is read from left to right, so each operator takes all that stands before it. */
  private product(factors: readonly Factor[]): Piece {
    const shown = shortened<Factor | undefined>(factors.length, MOST_ITEMS, (k) => factors[k], undefined);
    let sofar = this.piece(factors[1].operator === "/" ? bare(factors[0].value) : factors[0].value);
    for (const factor of shown.slice(1)) {
      const operator = factor?.operator ?? "*";
      const next = !factor ? DOTS : this.piece(operator === "/" ? bare(factor.value) : factor.value);
      if (operator === "/") sofar = piece(`\\frac{${sofar.tex}}{${next.tex}}`, RAISED);
      else if (operator === ".*" || operator === "./") {
        sofar = piece(
          `${within(sofar, RAISED)} ${operator === ".*" ? "\\odot" : "\\oslash"} ${within(next, RAISED)}`,
          OPEN_ENDED,
        );
      } else
        sofar = piece(
          beside(within(sofar, PRODUCT), within(next, OPEN_ENDED)),
          next.level === OPEN_ENDED ? OPEN_ENDED : PRODUCT,
        );
    }
    return sofar;
  }

  private power({ base, exponent, operator }: Power): Piece {
    return this.raised(base, (operator === ".^" ? "\\circ " : "") + this.tex(bare(exponent)));
  }

  private raised(base: Expression, superscript: string): Piece {
    return piece(`${within(this.piece(base), SUBSCRIPTED)}^{${superscript}}`, RAISED);
  }

  private subscripted(target: Expression, subscript: string): Piece {
    return piece(
      target.kind === "name"
        ? subscriptedName(target.name, subscript)
        : `${within(this.piece(target), ATOM)}_{${subscript}}`,
      SUBSCRIPTED,
    );
  }

  private subscript(node: Subscript): string {
    if (node.kind === "everything") return ":";
    return node.kind === "range" ? `${this.tex(node.from)}:${this.tex(node.to)}` : this.tex(node);
  }

  private literal({ items }: List): Piece {
    const rows = items.flatMap((item) => (item.kind === "list" ? [item.items] : []));
    const tex = (item: Expression): string => this.tex(item);
    return piece(
      rows.length > 0 && rows.length === items.length ? matrixTex(rows, tex) : fenced("[", this.list(items, tex), "]"),
    );
  }

  /** The notation of a paper where it has one, and otherwise the function's name. */
  private call({ callee: { name }, args, axis }: Call): Piece {
    const [first, second] = args;
    const along = axis ? `, \\mathrm{axis} = ${this.tex(axis)}` : "";
    const isVector = first?.kind === "name" && this.shapes.get(first.name)?.length === 1;
    return match([name, axis ? 0 : args.length])
      .returnType<Piece>()
      .with(["sqrt", 1], () => piece(`\\sqrt{${this.tex(first)}}`, RAISED))
      .with(["conj", 1], () => piece(`\\overline{${this.tex(first)}}`, RAISED))
      .with(["real", 1], ["imag", 1], () =>
        piece(`\\operatorname{${name === "real" ? "Re" : "Im"}}${fenced("(", this.tex(first), ")")}`),
      )
      .with(["abs", 1], () => piece(fenced("\\lvert", this.tex(first), "\\rvert")))
      .with(["norm", 1], ["norm", 2], () => normTex(this.tex(first), second && this.tex(second)))
      .with(["sum_squares", 1], () => piece(`${normTex(this.tex(first)).tex}^{2}`, RAISED))
      .with(["quad_form", 2], () => {
        const [vector, matrix] = args.map((argument) => within(this.piece(argument), RAISED));
        return piece(`${this.raised(first, this.prime).tex} ${matrix} ${vector}`, PRODUCT);
      })
      .with(["dot", 2], () => piece(fenced("\\langle", `${this.tex(first)}, ${this.tex(second)}`, "\\rangle")))
      .with(["pos", 1], () => piece(`${fenced("(", this.tex(first), ")")}_{+}`, SUBSCRIPTED))
      .with(["log_det", 1], () => piece(`\\log\\det${fenced("(", this.tex(first), ")")}`))
      .with(["lambda_max", 1], ["lambda_min", 1], ["sigma_max", 1], () =>
        piece(`\\${name.replace("_", "_{\\")}}${fenced("(", this.tex(first), ")")}`),
      )
      .with(["nuclear_norm", 1], () => normTex(this.tex(first), MATRIX_NORMS.nuclear))
      .with(["trace_inv", 1], () => piece(`\\operatorname{trace}${fenced("(", this.raised(first, "-1").tex, ")")}`))
      .with(["inv", 1], () => this.raised(first, "-1"))
      .with(["eye", 1], () => piece(`I_{${this.tex(first)}}`, SUBSCRIPTED))
      .with(
        ["sum", 1],
        () => isVector,
        () => piece(`\\mathbf{1}^{\\top} ${this.tex(first)}`, PRODUCT),
      )
      .otherwise(() => {
        const operator = OPERATORS.has(name) ? `\\${name}` : `\\operatorname{${name.replaceAll("_", "\\_")}}`;
        return piece(operator + fenced("(", this.list(args, (argument) => this.tex(argument)) + along, ")"));
      });
  }

  /** Σ, max or min over a clause. */
  private overClause({ callee: { name }, args: [body] }: Call, clause: Clause): Piece {
    const ranges = clause.loops.flatMap(({ index, over }) => (over.kind === "range" ? [{ index, ...over }] : []));
    const operator =
      name === "sum" || OPERATORS.has(name) ? `\\${name}` : `\\operatorname*{${name.replaceAll("_", "\\_")}}`;
    const limits =
      name === "sum" && !clause.condition && ranges.length === clause.loops.length
        ? ranges
            .map(({ index, from, to }) => `\\sum_{${this.tex(index)}=${this.tex(from)}}^{${this.tex(to)}}`)
            .join(" ")
        : `${operator}_{\\substack{${this.clause(clause).join(" \\\\ ")}}}`;
    return piece(`${limits} ${within(this.piece(body), OPEN_ENDED)}`, OPEN_ENDED);
  }

  private loop({ index, over }: Loop): string {
    return over.kind === "range"
      ? `${this.tex(index)} = ${this.tex(over.from)}, \\dots, ${this.tex(over.to)}`
      : `${this.tex(index)} \\in ${this.tex(over)}`;
  }

  private condition(node: Condition): string {
    const nested = (part: Condition): string =>
      part.kind === "compare" ? this.condition(part) : fenced("(", this.condition(part), ")");
    return match(node)
      .with({ kind: "compare" }, ({ operands, comparators }) =>
        operands.map((side, k) => (k === 0 ? "" : `${COMPARATORS[comparators[k - 1]]} `) + this.tex(side)).join(" "),
      )
      .with({ kind: "not" }, ({ operand }) => `\\text{not } ${nested(operand)}`)
      .otherwise(({ kind, operands }) => operands.map(nested).join(` \\text{ ${kind} } `));
  }
}
