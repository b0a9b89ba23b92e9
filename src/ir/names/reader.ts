import { error, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { textOf } from "../../diagnostics/span.js";
import type { Call, Clause, Expression, Name } from "../../parser/syntax.js";
import { afterTranspose, CORE_FUNCTIONS, couldBeProduct, functionNamed, hasValue, readingsOf } from "./known.js";
import type { NameReader, Surroundings } from "./rewrite.js";
import { piecesOf } from "./split.js";
import { isForeignFunction, unknownName } from "./unknown.js";

/** A name that was read as several, such as `Qx`. */
export interface Split {
  readonly name: Name;
  readonly pieces: readonly string[];
  /** The pieces that are indices. */
  readonly indices: ReadonlySet<string>;
  /** Whether it is the name of a function, here or elsewhere, and has its warning already. */
  readonly isCalled: boolean;
}

/** Words that have a meaning of their own unless they are known names, or split into some. */
function builtInWord({ name, span }: Name, { indexed }: Surroundings, call?: Call): Expression | undefined {
  if (call && !couldBeProduct(call)) return undefined;
  if (name === "Inf") return { kind: "number", value: Infinity, span };
  if (name === "im") return { kind: "imaginary", span };
  return name === "end" && indexed ? { kind: "end", ...indexed, span } : undefined;
}

function ambiguous({ name, span }: Name, readings: readonly string[][]): Diagnostic {
  const [first, second] = readings.map((pieces) => pieces.join(" * "));
  return error("ambiguous-name", span, `${name} could be ${first} or ${second}`, "put a space or * between the names");
}

/** Reads each name of a model, and keeps a record of how. */
export class Resolver implements NameReader {
  readonly diagnostics: Diagnostic[] = [];
  readonly used: Set<string> = new Set();
  readonly splits: Map<string, Split> = new Map();
  faults: number = 0;
  /** Whether a function, `end` or `im` has lost to a known name or a split. */
  isContested: boolean = false;
  /** The clause of a later constraint on the line, which the writer may have meant for this one too. */
  clauseAhead: Clause | undefined;
  private readonly reported: Set<string> = new Set();

  /** If some statement is broken, the names that it would have made variables are not worth reporting. */
  constructor(
    private readonly known: ReadonlySet<string>,
    private readonly isQuiet: boolean,
    private readonly prefersWords: boolean,
    private readonly declaresComplex: boolean,
  ) {}

  read(name: Name, around: Surroundings, call?: Call): readonly Expression[] {
    const readings = readingsOf(name.name, this.known, around, call);
    const isWhole = readings.length === 1 && readings[0].length === 1;
    const isFunction = call !== undefined && functionNamed(name.name) !== undefined;
    const word = isWhole ? undefined : builtInWord(name, around, call);
    if (word && (readings.length !== 1 || this.prefersWords || (word.kind === "imaginary" && this.declaresComplex)))
      return [word];
    if (isFunction && this.prefersWords) return [name];
    if (readings.length !== 1) {
      this.faults += 1;
      if (readings.length > 1) this.report(name.name, () => ambiguous(name, readings));
      else if (!this.isQuiet)
        this.report(name.name, () => unknownName(name, this.known, around, call !== undefined, this.clauseAhead));
      return [name];
    }
    const [pieces] = readings;
    for (const piece of pieces) if (!around.indices.has(piece)) this.used.add(piece);
    if (isWhole) return [name];
    this.isContested ||= isFunction || word !== undefined;
    const isCalled = isFunction || (call !== undefined && isForeignFunction(name.name));
    if (isCalled) this.warnOfProduct(name, pieces, isFunction);
    const indices = new Set(pieces.filter((piece) => around.indices.has(piece)));
    const key = [name.name, ...indices].join(" ");
    if (!this.splits.has(key)) this.splits.set(key, { name, pieces, indices, isCalled });
    return piecesOf(name, pieces);
  }

  /** In a complex model, `^H` is one too. A forgotten `Tmax` is reported as itself. */
  afterTranspose(exponent: Name, around: Surroundings): readonly Name[] | undefined {
    const rest = afterTranspose(exponent, this.known, around, this.declaresComplex ? "TH" : "T");
    return rest?.every(({ name }) => readingsOf(name, this.known, around).length === 1) ? rest : undefined;
  }

  functionOf(callee: Name, around: Surroundings, call: Call): string | undefined {
    const { name, span } = callee;
    const [own, isDoubtful] = [functionNamed(name), couldBeProduct(call)];
    if (!hasValue(name, this.known, around)) return own ?? name;
    if (CORE_FUNCTIONS.has(name) && isDoubtful) {
      const hint = `to multiply by your ${name}, write ${name} * (…)`;
      this.report(name, () => warning("ambiguous-name", span, `here ${name} is read as the function`, hint));
    }
    if (own && (CORE_FUNCTIONS.has(name) || !isDoubtful || this.prefersWords)) return own;
    if (own) {
      this.isContested = true;
      this.warnOfProduct(callee, [name], true);
    } else if (!isDoubtful) {
      this.faults += 1;
      const hint = `to index, write ${name}[${textOf(call.brackets).slice(1, -1).slice(0, 40)}]`;
      this.report(`${name}()`, () => error("round-bracket-index", call.span, `${name} is not a function`, hint));
    }
    return undefined;
  }

  private warnOfProduct({ name, span }: Name, pieces: readonly string[], isFunction: boolean): void {
    const product = [...pieces, "(…)"].join(" * ");
    const message = `${name} is no function here, and is read as the product ${product}`;
    const rename = isFunction ? `; for the function, give ${pieces[0]} another name` : "";
    this.report(name, () =>
      warning("ambiguous-name", span, message, `if a product is meant, write it with *${rename}`),
    );
  }

  private report(key: string, make: () => Diagnostic): void {
    if (this.reported.has(key) || this.diagnostics.length >= LIMITS.diagnostics) return;
    this.reported.add(key);
    this.diagnostics.push(make());
  }
}
