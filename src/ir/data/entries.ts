import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type { Labels } from "../model.js";

/** The way to an entry: positions counted from 0, and keys. */
export type Path = readonly (number | string)[];

/** A value that is being turned into a table. */
export interface Subject {
  readonly name: string;
  readonly locate: (path: Path) => Span;
  /** Whether `null` and NaN stand for missing cells, as in a file. */
  readonly allowsMissing: boolean;
  /** Entries may be complex. One pass takes their real parts and tells of any such, and a second the imaginary parts. */
  readonly onComplex?: () => void;
  readonly takesImaginary?: boolean;
}

export type List = ArrayLike<unknown>;

export function isList(value: unknown): value is List {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 39)}…` : text);
}

/** Fails with a message that starts with the entry's name, counted from 1. */
export function reject(
  code: "data-value" | "data-shape",
  subject: Subject,
  path: Path,
  rest: string,
  hint?: string,
): never {
  const steps = path.map((step) => (typeof step === "number" ? step + 1 : quote(step)));
  return fail(
    code,
    subject.locate(path),
    `${subject.name}${steps.length > 0 ? `[${steps.join(", ")}]` : ""} ${rest}`,
    hint,
  );
}

export function describe(value: unknown): string {
  if (typeof value === "string") return `the text ${quote(value)}`;
  if (isList(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "function" || typeof value === "symbol" ? `a ${typeof value}` : String(value);
}

/** The value of a number, a bigint, or a BigNumber or Fraction of mathjs. */
export function scalarOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  const { isBigNumber, isFraction } = (value ?? {}) as { isBigNumber?: unknown; isFraction?: unknown };
  return isBigNumber === true || isFraction === true ? Number((value as object).valueOf()) : undefined;
}

/** Whether it is a Complex of mathjs, or what one becomes in JSON. */
export function isTaggedComplex(value: unknown): boolean {
  if (value instanceof Map) return value.get("mathjs") === "Complex";
  const { isComplex, mathjs } = (value ?? {}) as { isComplex?: unknown; mathjs?: unknown };
  return isComplex === true || mathjs === "Complex";
}

/** The `re` and `im` of such a value, or of an object that has just those keys. */
export function complexParts(value: unknown): [re: unknown, im: unknown] | undefined {
  if (typeof value !== "object" || value === null || isList(value)) return undefined;
  const fields = value instanceof Map ? value : new Map(Object.entries(value));
  const isComplex = fields.has("re") && fields.has("im") && (fields.size === 2 || isTaggedComplex(value));
  return isComplex ? [fields.get("re"), fields.get("im")] : undefined;
}

export function numberAt(value: unknown, subject: Subject, path: Path): number {
  const parts = subject.onComplex && complexParts(value);
  if (parts) {
    subject.onComplex?.();
    return numberAt(
      parts[subject.takesImaginary ? 1 : 0],
      { ...subject, onComplex: undefined, takesImaginary: false },
      path,
    );
  }
  const number = value === null ? NaN : scalarOf(value);
  if (number !== undefined && (subject.allowsMissing || !Number.isNaN(number)))
    return subject.takesImaginary ? 0 : number;
  const isQuoted = typeof value === "string" && value.trim() !== "" && !Number.isNaN(Number(value));
  const hint = isQuoted ? "write it without quotes" : undefined;
  return reject("data-value", subject, path, `is ${describe(value)}, where a number is needed`, hint);
}

export function copyNumbers(list: List, target: Float64Array, offset: number, subject: Subject, path: Path): void {
  for (let k = 0; k < list.length; k++) {
    const entry = list[k];
    target[offset + k] =
      typeof entry === "number" && !Number.isNaN(entry) && !subject.takesImaginary
        ? entry
        : numberAt(entry, subject, [...path, k]);
  }
}

/** `stored` is the count of numbers that would be held. */
export function checkTableSize(name: string, rows: number, cols: number, stored: number, span: Span): void {
  const format = (count: number): string => count.toLocaleString("en-US");
  if (Math.max(rows, cols) > LIMITS.dimension) {
    fail(
      "too-large",
      span,
      `${name} is ${format(rows)}×${format(cols)}, and the limit on a length is ${format(LIMITS.dimension)}`,
    );
  }
  if (stored > LIMITS.nonzeros) {
    fail("too-large", span, `${name} holds ${format(stored)} numbers, and the limit is ${format(LIMITS.nonzeros)}`);
  }
}

export function checkShape(subject: Subject, rows: number, cols: number, stored: number = rows * cols): void {
  if (rows === 0 || cols === 0) reject("data-shape", subject, [], "is empty");
  if (Math.max(rows, cols) > LIMITS.dimension || stored > LIMITS.nonzeros) {
    checkTableSize(subject.name, rows, cols, stored, subject.locate([]));
  }
}

export function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

export type Fields = ReadonlyMap<string, unknown>;

/** The keys and values of an object or a Map. */
export function fieldsOf(value: unknown): Fields | undefined {
  if (isTaggedComplex(value)) return undefined;
  if (value instanceof Map) return new Map([...value].map(([key, entry]) => [String(key), entry]));
  const isRecord = Object.prototype.toString.call(value) === "[object Object]" && scalarOf(value) === undefined;
  // The fields of a mathjs Unit are not labels.
  const { isUnit } = (value ?? {}) as { isUnit?: unknown };
  return isRecord && isUnit !== true ? new Map(Object.entries(value as object)) : undefined;
}

/** A list of strings names the entries of a dimension. */
export function toLabels(value: unknown): Labels | undefined {
  if (!Array.isArray(value) || value.length === 0) return undefined;
  for (let k = 0; k < value.length; k++) if (typeof value[k] !== "string") return undefined;
  return [...value];
}
