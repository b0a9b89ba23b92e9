import type { Call, End, Expression, Indexing, Subscript } from "../../parser/syntax.js";
import { isComplex, mapParts } from "../complex/value.js";
import { sizeOfFamily } from "../functions/size.js";
import { multipliedOut, type LazyValue } from "../values/deferred.js";
import { indexFamily, lengthsOf, type MatrixFamily } from "../values/family.js";
import { indexValue, indexValues, lastPlace, rangeValues, type Pick } from "../values/indexing.js";
import { entryOf } from "../values/selection.js";
import { shapeOf } from "../values/value.js";
import type { Frame } from "./clause.js";
import type { ExpressionCompiler } from "./expression.js";
import type { Scope } from "./scope.js";

type Thunk<Result = LazyValue> = () => Result;

function isPlace(index: LazyValue, length: number): index is number {
  return typeof index === "number" && index >= 1 && index <= length && Number.isInteger(index);
}

/** Compiles what reaches into a value or a family of matrices: an index, `end` and `size`. */
export class IndexCompiler {
  constructor(
    private readonly scope: Scope,
    private readonly compiler: ExpressionCompiler,
  ) {}

  indexing(node: Indexing, frame: Frame): Thunk {
    const { target, subscripts, span } = node;
    const picks = subscripts.map((subscript) => this.pick(subscript, frame));
    const picked = (): Pick[] => picks.map((pick) => pick());
    const onFamily = (value: MatrixFamily): LazyValue => indexFamily({ value, span: target.span }, picked(), span);
    return this.branch(target, frame, onFamily, this.entries(node, picked, frame));
  }

  end(end: End, frame: Frame): Thunk {
    const whole = this.compiler.lazy(end.target, frame);
    const onValue = (): number => lastPlace(shapeOf(whole()), end);
    return this.branch(end.target, frame, (family) => lengthsOf(family)[end.place] ?? 1, onValue);
  }

  /** `onValue` is the call as for any other function. */
  size({ args, axis = args[1] }: Call, onValue: Thunk, frame: Frame): Thunk {
    const along = axis && this.compiler.operand(axis, frame);
    return this.branch(args[0], frame, (family) => sizeOfFamily(family, along?.()), onValue);
  }

  /** `onFamily` if the node turns out to name a family of matrices, and otherwise `onValue`. */
  private branch(node: Expression, frame: Frame, onFamily: (family: MatrixFamily) => LazyValue, onValue: Thunk): Thunk {
    if (node.kind !== "name" || frame.indices.has(node.name)) return onValue;
    let chosen: Thunk | undefined;
    const choose = (): Thunk => {
      this.scope.lookup(node);
      const family = this.scope.families.get(node.name);
      return family ? () => onFamily(family) : onValue;
    };
    return () => (chosen ??= choose())();
  }

  private pick(node: Subscript, frame: Frame): Thunk<Pick> {
    const { span } = node;
    if (node.kind === "everything") return () => ({ value: undefined, span });
    if (node.kind === "range") {
      const [from, to] = [this.compiler.operand(node.from, frame), this.compiler.operand(node.to, frame)];
      return () => ({ value: rangeValues(from(), to(), span), span });
    }
    const labels = (node.kind === "list" ? node.items : [node]).map((item) =>
      item.kind === "text" ? item.value : undefined,
    );
    if (labels.length > 0 && labels.every((label) => label !== undefined)) return () => ({ value: labels, span });
    const operand = this.compiler.operand(node, frame);
    return () => ({ value: indexValues(operand()), span });
  }

  private entries({ target, subscripts, span }: Indexing, picked: Thunk<Pick[]>, frame: Frame): Thunk {
    const whole = this.compiler.lazy(target, frame);
    const general = (): LazyValue => {
      const [all, picks] = [multipliedOut(whole()), picked()];
      return mapParts(all, (value) => indexValue({ value, span: target.span }, picks, span));
    };
    if (
      subscripts.length > 2 ||
      !subscripts.every(({ kind }) => kind === "name" || kind === "number" || kind === "sum")
    )
      return general;
    // One entry at a time is what loops do most, and it needs no lists of places.
    const [first, second] = subscripts.map((subscript) => this.compiler.lazy(subscript as Expression, frame));
    return () => {
      const value = multipliedOut(whole());
      if (isComplex(value)) return general();
      const [row, column] = [first(), second ? second() : 1];
      const { rows, cols } = shapeOf(value);
      const isEntry = isPlace(row, rows) && isPlace(column, cols) && (second !== undefined || cols === 1);
      return (isEntry ? entryOf(value, row - 1, column - 1) : undefined) ?? general();
    };
  }
}
