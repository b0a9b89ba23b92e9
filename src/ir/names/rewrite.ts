import { match } from "ts-pattern";
import { joinSpans, type Span } from "../../diagnostics/span.js";
import type {
  Call,
  Clause,
  Condition,
  End,
  Expression,
  Factor,
  Indexing,
  Name,
  Power,
  Subscript,
} from "../../parser/syntax.js";
import { couldBeProduct } from "./known.js";

/** Where a name stands. */
export interface Surroundings {
  /** The indices of the enclosing `for` clauses. */
  readonly indices: ReadonlySet<string>;
  /** In an index, a range or a condition, where a variable cannot stand. */
  readonly mustBeData: boolean;
  /** What `end` would be the end of. */
  readonly indexed?: Pick<End, "target" | "place" | "count">;
}

export const TOP_LEVEL: Surroundings = { indices: new Set(), mustBeData: false };

export interface NameReader {
  /** The known values that a written name stands for. `call` is given if brackets follow it. */
  read(name: Name, around: Surroundings, call?: Call): readonly Expression[];
  /** If the name that starts a power's exponent is the T of a transpose, the names that follow that letter. */
  afterTranspose?(lead: Name, around: Surroundings, power: Power): readonly Name[] | undefined;
  /** The function that a name before brackets calls, or undefined if it is a factor. */
  functionOf(name: Name, around: Surroundings, call: Call): string | undefined;
}

function besideEachOther(pieces: readonly Expression[], span: Span): Expression {
  if (pieces.length === 1) return pieces[0];
  return { kind: "product", factors: pieces.map((value, k) => ({ operator: k === 0 ? "*" : "beside", value })), span };
}

/** Reads a tree as if spaces stood between the pieces of each name, so that `xy^2` is x·y² and `Q(x - a)'` is Q·(x − a)'. */
export class Rewriter {
  constructor(private readonly reader: NameReader) {}

  expression(node: Expression, around: Surroundings): Expression {
    return node.kind === "number" ? node : besideEachOther(this.pieces(node, around), node.span);
  }

  /** The clause, and the surroundings of what it repeats. */
  clause(clause: Clause, around: Surroundings): [Clause, Surroundings] {
    let { indices } = around;
    const loops = clause.loops.map((loop) => {
      const over = this.subscript(loop.over, { ...around, indices, mustBeData: true }) as typeof loop.over;
      indices = new Set(indices).add(loop.index.name);
      return { ...loop, over };
    });
    const condition = clause.condition && this.condition(clause.condition, { indices, mustBeData: true });
    return [
      { ...clause, loops, condition },
      { ...around, indices },
    ];
  }

  private condition(node: Condition, around: Surroundings): Condition {
    return match(node)
      .returnType<Condition>()
      .with({ kind: "compare" }, (test) => ({
        ...test,
        operands: test.operands.map((e) => this.expression(e, around)),
      }))
      .with({ kind: "not" }, (test) => ({ ...test, operand: this.condition(test.operand, around) }))
      .otherwise((test) => ({ ...test, operands: test.operands.map((part) => this.condition(part, around)) }));
  }

  subscript(node: Subscript, around: Surroundings): Subscript {
    if (node.kind === "everything") return node;
    if (node.kind !== "range") return this.expression(node, around);
    return { ...node, from: this.expression(node.from, around), to: this.expression(node.to, around) };
  }

  /** A postfix operator applies to the last piece of its operand alone. */
  private onLastPiece(
    operand: Expression,
    whole: Span,
    around: Surroundings,
    wrap: (last: Expression, span: Span) => Expression,
  ): Expression[] {
    const pieces = this.pieces(operand, around);
    const last = pieces.pop() as Expression;
    return [...pieces, wrap(last, joinSpans(last.span, whole))];
  }

  private call(node: Call, around: Surroundings): Expression[] {
    if (node.isNotation) return [{ ...node, args: node.args.map((arg) => this.expression(arg, around)) }];
    const pieces = [...this.reader.read(node.callee, around, node)];
    const callee = pieces.pop() as Expression;
    const [clause, inside] = node.clause ? this.clause(node.clause, around) : [undefined, around];
    const args = node.args.map((arg) => this.expression(arg, inside));
    const name = callee.kind === "name" ? this.reader.functionOf(callee, around, node) : undefined;
    if (name !== undefined) {
      const axis = node.axis && this.expression(node.axis, { ...around, mustBeData: true });
      return [
        ...pieces,
        {
          ...node,
          callee: { kind: "name", name, span: callee.span },
          args,
          axis,
          clause,
          span: joinSpans(callee.span, node.span),
        },
      ];
    }
    return [...pieces, callee, ...args.map((inner): Expression => ({ kind: "group", inner, span: node.brackets }))];
  }

  private pieces(node: Expression, around: Surroundings): Expression[] {
    if (node.kind === "name") return [...this.reader.read(node, around)];
    const each = (part: Expression): Expression => this.expression(part, around);
    return match(node)
      .returnType<Expression[]>()
      .with({ kind: "number" }, { kind: "text" }, { kind: "imaginary" }, { kind: "ones" }, { kind: "end" }, (leaf) => [
        leaf,
      ])
      .with({ kind: "product" }, (product) => {
        const factors = product.factors.flatMap(({ operator, value }) =>
          this.pieces(value, around).map((piece, k): Factor => ({
            operator: k === 0 ? operator : "beside",
            value: piece,
          })),
        );
        return [{ ...product, factors }];
      })
      .with({ kind: "indexing" }, ({ target, subscripts, span: whole }) =>
        this.onLastPiece(target, whole, around, (last, span) => ({
          kind: "indexing",
          target: last,
          subscripts: subscripts.map((part, place) => {
            const indexed = { target: last, place, count: subscripts.length };
            return this.subscript(part, { ...around, mustBeData: true, indexed });
          }),
          span,
        })),
      )
      .with({ kind: "power" }, (power) => {
        const leading = this.pieces(power.base, around);
        const base = leading.pop() as Expression;
        const mayTranspose = power.operator === "^" && (base.kind !== "number" || base.value === 1);
        const rest = mayTranspose ? this.afterTranspose(power.exponent, around, { ...power, base }) : undefined;
        if (rest) {
          const span = { ...joinSpans(base.span, power.span), end: power.exponent.span.start + 1 };
          const transposed: Expression = { kind: "transpose", operand: base, isLetter: true, span };
          return [...leading, transposed, ...rest.flatMap((part) => this.pieces(part, around))];
        }
        const [exponent, ...trailing] = this.exponentPieces(power.exponent, around);
        return [...leading, { ...power, base, exponent, span: joinSpans(base.span, exponent.span) }, ...trailing];
      })
      .with({ kind: "transpose" }, ({ operand, span: whole }) =>
        this.onLastPiece(operand, whole, around, (last, span) => ({ kind: "transpose", operand: last, span })),
      )
      .with({ kind: "sum" }, (sum) => [
        { ...sum, terms: sum.terms.map(({ sign, value }) => ({ sign, value: each(value) })) },
      ])
      .with({ kind: "call" }, (call) => this.call(call, around))
      .with({ kind: "group" }, (group) => [{ ...group, inner: each(group.inner) }])
      .with({ kind: "negation" }, { kind: "norm" }, (outer) => [{ ...outer, operand: each(outer.operand) }])
      .with({ kind: "list" }, (list) => [{ ...list, items: list.items.map(each) }])
      .with({ kind: "grid" }, (grid) => [{ ...grid, rows: grid.rows.map((row) => row.map(each)) }])
      .with({ kind: "comprehension" }, (literal) => {
        const [clause, inside] = this.clause(literal.clause, around);
        return [{ ...literal, clause, element: this.expression(literal.element, inside) }];
      })
      .exhaustive();
  }

  /** What follows the T of a transpose, which the parser took for part of an exponent, as in `x^T(a - b)` and `x^TA^T`. */
  private afterTranspose(node: Expression, around: Surroundings, power: Power): readonly Expression[] | undefined {
    if (node.kind === "name") return this.reader.afterTranspose?.(node, around, power);
    const lead =
      node.kind === "call" ? node.callee : node.kind === "power" ? node.base : node.kind === "indexing" && node.target;
    const rest = lead && this.afterTranspose(lead, around, power);
    if (!rest) return undefined;
    const last = rest.at(-1);
    if (node.kind === "call")
      return couldBeProduct(node) ? [...rest, { kind: "group", inner: node.args[0], span: node.brackets }] : undefined;
    if (!last) return undefined;
    const span = joinSpans(last.span, node.span);
    return rest.with(
      -1,
      node.kind === "power" ? { ...node, base: last, span } : { ...(node as Indexing), target: last, span },
    );
  }

  /** Only the first piece is the exponent, and a sign before it stays with it. */
  private exponentPieces(node: Expression, around: Surroundings): Expression[] {
    if (node.kind !== "negation") return this.pieces(node, around);
    const [operand, ...rest] = this.exponentPieces(node.operand, around);
    return [{ ...node, operand, span: joinSpans(node.span, operand.span) }, ...rest];
  }
}
