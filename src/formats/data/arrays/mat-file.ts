import { fail } from "../../../diagnostics/diagnostic.js";
import { LIMITS } from "../../../diagnostics/limits.js";
import { sliceOf, startsWithBytes, viewOf, wholeFile } from "../../bytes.js";
import { Inflater } from "../../inflate.js";
import { elementsOf, type Elements } from "./elements.js";

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
/** The types of numbers, and of UTF-16 and UTF-32 text, by their codes. */
const TYPES = new Map(
  Object.entries({
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    17: "u2",
    18: "u4",
  }),
);
const CLASSES = new Map<number, MatArray["kind"]>([
  [1, "cell"],
  [2, "struct"],
  [4, "text"],
  [5, "sparse"],
]);
const OPAQUE = 17;

/** A MAT-file is a run of these, and so is the content of an array. */
export interface Field {
  readonly type: number;
  readonly bytes: Uint8Array;
}

export interface MatArray {
  readonly name: string;
  readonly kind: "dense" | "sparse" | "text" | "cell" | "struct" | "other";
  readonly lengths: readonly number[];
  readonly isComplex: boolean;
  readonly isLogical: boolean;
  /** What follows the name. */
  readonly fields: readonly Field[];
}

export function isMatFile(bytes: Uint8Array): boolean {
  return startsWithBytes(bytes, "MATLAB 5.0") || startsWithBytes(bytes, "MATLAB 7.3");
}

/** The structure of a MAT-file of level 5. Damage throws a plain error. */
export class MatFile {
  /** SciPy's header differs from MATLAB's and Octave's by a comma. */
  readonly isFromSciPy: boolean;
  private readonly isLittleEndian: boolean;

  constructor(
    private readonly bytes: Uint8Array,
    readonly file: string,
  ) {
    const mark = String.fromCharCode(...bytes.subarray(HEADER_BYTES - 2, HEADER_BYTES));
    if (startsWithBytes(bytes, "MATLAB 7.3") || (mark !== "IM" && mark !== "MI"))
      fail(
        "data-syntax",
        wholeFile(file),
        "this is not a MAT-file of version 5, 6 or 7",
        "save it with the option -v7",
      );
    this.isLittleEndian = mark === "IM";
    this.isFromSciPy = startsWithBytes(bytes, "MATLAB 5.0 MAT-file Platform");
  }

  variables(): MatArray[] {
    const inflater = new Inflater(this.file);
    return this.fieldsIn(this.bytes.subarray(HEADER_BYTES))
      .map((field) => this.array(field.type === COMPRESSED ? this.fieldsIn(inflater.zlib(field.bytes))[0] : field))
      .filter(({ name }) => name !== "");
  }

  array({ type, bytes }: Field): MatArray {
    if (type !== MATRIX) throw new RangeError("not an array");
    const fields = this.fieldsIn(bytes);
    const flags = fields.length > 0 ? this.numbers(fields[0]).at(0) : 0;
    const code = flags & 255;
    const common = { isComplex: (flags & 0x800) !== 0, isLogical: (flags & 0x200) !== 0, fields: fields.slice(3) };
    const name = new TextDecoder().decode(fields[code === OPAQUE ? 1 : 2]?.bytes);
    const kind = CLASSES.get(code) ?? (code >= 6 && code <= 15 ? "dense" : "other");
    if (kind === "other") return { ...common, name, kind, lengths: [] };
    const { length, at } = this.numbers(fields[1]);
    const lengths = Array.from({ length: Math.min(length, 32) }, (_, k) => at(k));
    if (lengths.length < 2 || !lengths.every((count) => Number.isInteger(count) && count >= 0))
      throw new RangeError("not a shape");
    return { ...common, name, kind, lengths };
  }

  /** Text counts as its code points. */
  numbers({ type, bytes }: Field): Elements {
    if (type === UTF8) {
      const points = [...new TextDecoder().decode(bytes)];
      return { length: points.length, at: (place) => points[place].codePointAt(0)! };
    }
    const elements = elementsOf(bytes, TYPES.get(String(type)) ?? "", this.isLittleEndian);
    if (!elements) throw new RangeError("not numbers");
    return elements;
  }

  private fieldsIn(bytes: Uint8Array): Field[] {
    const [view, fields]: [DataView, Field[]] = [viewOf(bytes), []];
    for (let p = 0; p < bytes.length;) {
      const tag = view.getUint32(p, this.isLittleEndian);
      // Up to four bytes share eight with their tag, whose upper half is then their count.
      const [type, size] = tag >>> 16 ? [tag & 0xffff, tag >>> 16] : [tag, view.getUint32(p + 4, this.isLittleEndian)];
      const start = tag >>> 16 ? p + 4 : p + 8;
      if (type === 0 || fields.length > LIMITS.dimension) throw new RangeError("not a field");
      fields.push({ type, bytes: sliceOf(bytes, start, size) });
      p = type === COMPRESSED ? start + size : p + 8 * Math.ceil((start + size - p) / 8);
    }
    return fields;
  }
}
