import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { isNumber } from "../../parser/relations.js";
import type { Expression, ParamDeclaration, Text } from "../../parser/syntax.js";
import { topFrame } from "../build/clause.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { withoutSkewRounding } from "../complex/hermitian.js";
import { complex, mapParts, type AnyValue } from "../complex/value.js";
import type { Labels } from "../model.js";
import { abandon, type Dimension, type Scope } from "../build/scope.js";
import { isDeferred, multipliedOut, type Deferred, type LazyValue } from "../values/deferred.js";
import { isFamily, type MatrixFamily } from "../values/family.js";
import { select, transposeData, type Places } from "../values/selection.js";
import {
  checkSize,
  dataOf,
  describeShape,
  fromMatrix,
  fromNumbers,
  lengthOf,
  matrixOf,
  type Data,
  type Operand,
} from "../values/value.js";
import { alignTo, LabelOrders } from "./alignment.js";
import { partsOfTable, spelledComplex, warnOfPartLabels } from "./complex-table.js";
import { toLabels } from "./entries.js";
import { checkDepth, familyOf, memberDeclaration, memberTables, repeated, writtenMembers } from "./families.js";
import { fromTable } from "./from-table.js";
import { toTable } from "./input.js";
import { sameLabels } from "./matching.js";
import { suitedTo } from "./orientation.js";
import type { Family, Table } from "./table.js";

/** A declared matrix with more entries than this may stay a product of its factors. */
const LARGE_PRODUCT = 1_000_000;

/** Where data comes from. Files are read by the caller, since this layer knows no formats. */
export interface DataSources {
  readonly supplied: ReadonlyMap<string, unknown>;
  readonly readTable: (file: Text) => Table | Family;
  /** Learns of each table as it is read, before it is aligned. */
  readonly onTable?: (name: string, table: Table | Family) => void;
}

/** Our own copy of what was given for a name. */
export interface Given {
  readonly declaration: ParamDeclaration;
  readonly content: Table | Family | Labels;
}

/** Gives parameters and supplied data their values, binds dimensions, and aligns tables by their labels. */
export class DataBinder {
  /** The dimensions that have no value of their own. */
  readonly open: Set<string> = new Set();
  /** Every value that has been bound so far. */
  readonly values: Map<string, LazyValue | MatrixFamily> = new Map();
  /** What each name has been read from, if a later revision will ask. */
  given?: Map<string, Given>;
  private readonly orders: LabelOrders;

  constructor(
    private readonly scope: Scope,
    private readonly compiler: ExpressionCompiler,
    public sources: DataSources,
    private readonly params: readonly ParamDeclaration[],
  ) {
    this.orders = new LabelOrders(scope);
  }

  /** Data that has no `param` line. */
  undeclared(name: string, span: Span): LazyValue {
    return this.parameter({ name: { kind: "name", name, span }, span });
  }

  /** A family goes into the scope by itself, and its name stands for the number of its members. */
  parameter(declaration: ParamDeclaration): LazyValue {
    const value = this.load(declaration);
    this.values.set(declaration.name.name, value);
    if (!isFamily(value)) return value;
    this.scope.families.set(declaration.name.name, value);
    return value.members.length;
  }

  private load(declaration: ParamDeclaration): LazyValue | MatrixFamily {
    const {
      name: { name, span },
      shape,
      file,
      value,
    } = declaration;
    const { supplied } = this.sources;
    const labels = shape ? undefined : toLabels(supplied.get(name));
    if (labels) {
      this.given?.set(name, { declaration, content: labels });
      this.scope.dimensions.set(name, { length: labels.length, labels, origin: name });
      return labels.length;
    }
    if (supplied.has(name) || file) {
      const given = supplied.has(name) ? toTable(supplied.get(name), name, span) : this.sources.readTable(file as Text);
      this.given?.set(name, { declaration, content: given });
      const table = this.suited(given, declaration);
      this.scope.reportAll(table.warnings ?? []);
      checkDepth(table, declaration);
      if (table.kind === "table") return this.fitParts(table, declaration);
      const members = memberTables(table).map((member) => this.fitParts(member, memberDeclaration(declaration)));
      return this.family(members, declaration, table.labels);
    }
    if (!value) {
      const hint = `supply it as data, or write param ${excerpt(declaration.span)} = … or from "file"`;
      fail("missing-data", span, `the parameter ${name} has no value`, hint);
    }
    if (shape?.length === 3) return this.writtenFamily(value, shape[0], declaration);
    const stored = this.compiler.lazy(value, topFrame())();
    if (isDeferred(stored) && (!shape || this.fitsUnmultiplied(stored, shape))) return stored;
    return mapParts(multipliedOut(stored), (part) =>
      this.fitWritten(dataOf({ value: part, span: value.span }, "a parameter"), declaration),
    );
  }

  /** Whether a large product has its declared shape already, with nothing to bind or to put in another order. */
  private fitsUnmultiplied({ rows, cols, rowLabels, columnLabels }: Deferred, shape: readonly Expression[]): boolean {
    const fits = (length: Expression, count: number, labels: Labels | undefined): boolean => {
      const dimension = this.dimensionOf(length);
      if (dimension?.length !== count) return false;
      return labels && dimension.labels ? sameLabels(labels, dimension.labels) : labels === dimension.labels;
    };
    const isLarge = shape.length === 2 && rows * cols > LARGE_PRODUCT;
    return isLarge && fits(shape[0], rows, rowLabels) && fits(shape[1], cols, columnLabels);
  }

  private family(members: readonly AnyValue[], declaration: ParamDeclaration, labels?: Labels): MatrixFamily {
    const [count] = declaration.shape ?? [];
    return familyOf({ members, labels }, declaration, count && this.boundSoFar(count), this.scope);
  }

  private writtenFamily(value: Expression, count: Expression, declaration: ParamDeclaration): MatrixFamily {
    const fitted = ({ value: member, span }: Operand<AnyValue>): AnyValue =>
      mapParts(member, (part) =>
        this.fitWritten(dataOf({ value: part, span }, "a parameter"), memberDeclaration(declaration)),
      );
    if (!isNumber(value)) return this.family(writtenMembers(value, this.compiler).map(fitted), declaration);
    const member = fitted(this.compiler.operand(value, topFrame())());
    return this.family(
      repeated(member, this.dimensionOf(count) ?? this.failUnbound(count), declaration.span),
      declaration,
    );
  }

  /** A length in a shape, unless it is a dimension that no parameter has bound yet. */
  private boundSoFar(length: Expression): Dimension | undefined {
    return this.isOpen(length) ? this.scope.dimensions.get(length.name) : this.dimensionOf(length);
  }

  private fitParts(table: Table, declaration: ParamDeclaration): AnyValue {
    const [re, im] = partsOfTable(table).map((part) => this.fitTable(part, declaration));
    if (im === undefined) return re;
    return typeof re === "number" ? complex(re, im) : withoutSkewRounding(complex(re, im), declaration.name.span);
  }

  private fitTable(table: Table, declaration: ParamDeclaration): number | Data {
    const {
      name: { name, span },
      shape,
      value,
    } = declaration;
    const data = fromTable(table, name, span);
    if (shape && value && isNumber(value) && data.rows * data.cols === 1)
      return this.broadcast(fromMatrix(data.matrix) as number, declaration);
    const isRow = data.rows === 1 && (shape ? shape.length === 1 : table.rowIsVector);
    const title = table.origin ? `${name} (${table.origin.file})` : name;
    const fitted = this.fit(isRow ? transposeData(data) : data, declaration, title, true);
    if (typeof fitted !== "number") this.orders.addLevels(fitted, table, title, span);
    return fitted;
  }

  /** A value from the text of the model, in its declared shape. */
  private fitWritten(given: number | Data, declaration: ParamDeclaration): number | Data {
    const {
      name: { name },
      shape,
    } = declaration;
    if (!shape) return given;
    if (typeof given === "number") return this.broadcast(given, declaration);
    return this.fit(given.rows === 1 && shape.length === 1 ? transposeData(given) : given, declaration, name, false);
  }

  /** A long table fills a parameter that is declared with two dimensions, and `{ re, im }` one declared complex. */
  private suited(read: Table | Family, { name, shape = [], isComplex }: ParamDeclaration): Table | Family {
    const spelled = spelledComplex(read);
    if (spelled && !isComplex) this.scope.report(warnOfPartLabels(name.name, name.span));
    const given = (isComplex && spelled) || read;
    const axes = shape.map(({ span }) => ({
      name: excerpt(span),
      labels: this.scope.dimensions.get(excerpt(span))?.labels,
    }));
    const table = suitedTo(given, axes);
    this.sources.onTable?.(name.name, table);
    return table;
  }

  /** Whether a name in a shape has no value of its own, and so is bound by whatever has that shape. */
  isOpen(length: Expression): length is Expression & { kind: "name" } {
    return length.kind === "name" && this.open.has(length.name);
  }

  /** A length in a shape, or undefined for a dimension that no data binds. */
  dimensionOf(length: Expression): Dimension | undefined {
    if (this.isOpen(length)) return this.bindFromParameters(length.name);
    const value = lengthOf(this.compiler.operand(length, topFrame())());
    const labels = length.kind === "name" ? this.scope.dimensions.get(length.name)?.labels : undefined;
    return {
      length: value,
      labels,
      origin: (length.kind === "name" && this.scope.dimensions.get(length.name)?.origin) || excerpt(length.span),
    };
  }

  bindFromParameters(dimension: string): Dimension | undefined {
    for (const { name, shape } of this.params) {
      if (this.scope.dimensions.has(dimension)) break;
      const hasIt = shape?.some((length) => length.kind === "name" && length.name === dimension);
      if (hasIt && !this.scope.isRunning(name.name)) this.scope.lookup(name);
    }
    return this.scope.dimensions.get(dimension);
  }

  /** The dimensions that nothing has bound so far. */
  unbound(): Set<string> {
    return new Set([...this.open].filter((name) => !this.scope.dimensions.has(name)));
  }

  failUnbound({ span }: { readonly span: Span }): never {
    // A parameter that failed to load may have been meant to bind it.
    if (this.scope.hasFailed) abandon();
    const name = excerpt(span);
    return fail(
      "unknown-shape",
      span,
      `nothing gives the length ${name}`,
      `supply ${name} as data, or write param ${name} = …`,
    );
  }

  /** A scalar default, or a scalar that overrides one, fills the declared shape. */
  private broadcast(value: number, declaration: ParamDeclaration): number | Data {
    const [rows, cols] = (declaration.shape ?? []).map(
      (length) => (this.dimensionOf(length) ?? this.failUnbound(length)).length,
    );
    const shape = { rows, cols: cols ?? 1 };
    checkSize(rows * shape.cols, LIMITS.nonzeros, "stored numbers", declaration.span);
    const matrix = matrixOf(fromNumbers(shape, new Float64Array(rows * shape.cols).fill(value)));
    return this.fit({ kind: "data", ...shape, matrix }, declaration, declaration.name.name, false);
  }

  private fit(given: Data, { name, shape, span }: ParamDeclaration, table: string, isTable: boolean): number | Data {
    const lengths = shape ?? [];
    if (lengths.length === 1 && given.cols !== 1) {
      fail("shape-mismatch", span, `${name.name} is declared as a vector, but its data is ${describeShape(given)}`);
    }
    const isSquare =
      lengths.length === 2 && lengths[0].kind === "name" && excerpt(lengths[0].span) === excerpt(lengths[1].span);
    const own = [given.rowLabels, given.columnLabels].map(
      (labels) => labels ?? (isSquare ? (given.rowLabels ?? given.columnLabels) : undefined),
    );
    const axes = lengths.map((length, axis) => this.fitAxis(length, given, axis, own[axis], table, span));
    const moved = axes.some(({ places }) => places)
      ? (select(given, axes[0].places, axes[1]?.places, span) as Data)
      : given;
    let data: Data = {
      ...moved,
      rowLabels: axes[0] ? axes[0].labels : moved.rowLabels,
      columnLabels: axes[1] ? axes[1].labels : moved.columnLabels,
    };
    if (isTable)
      data = this.orders.align(
        data,
        lengths.map(({ kind }) => kind === "name"),
        table,
        span,
      );
    return data.rows * data.cols === 1 ? fromMatrix(data.matrix) : data;
  }

  private fitAxis(
    node: Expression,
    data: Data,
    axis: number,
    own: Labels | undefined,
    table: string,
    span: Span,
  ): { places?: Places; labels?: Labels } {
    const length = axis === 0 ? data.rows : data.cols;
    const bound = this.boundSoFar(node);
    const places = own && bound?.labels && alignTo(own, bound.labels, table, bound.origin, span);
    if (bound && bound.length !== length) {
      const source = node.kind === "name" && bound.origin !== node.name ? `, as set by ${bound.origin}` : "";
      const wanted =
        node.kind === "number"
          ? `it is declared with ${bound.length}`
          : `${excerpt(node.span)} is ${bound.length}${source}`;
      fail(
        "shape-mismatch",
        span,
        `${table} is ${describeShape(data)}, with ${length} ${axis === 0 ? "rows" : "columns"}, but ${wanted}`,
      );
    }
    if (node.kind === "name" && (!bound || (own && !bound.labels)))
      this.scope.dimensions.set(node.name, { length, labels: own, origin: table });
    return { places, labels: bound?.labels ?? own };
  }
}
