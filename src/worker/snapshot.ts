import { LIMITS } from "../diagnostics/limits.js";
import { isList, scalarOf } from "../ir/data/entries.js";

type Holder = Record<string, unknown> | unknown[] | Map<string, unknown>;

/** A copy that structured cloning leaves as it is, and in which the library finds what it would in the original. */
export interface Snapshot<Value> {
  readonly root: [Value];
  /** Where a function or a symbol stood. Neither can be cloned, but a diagnostic may have to name it. */
  readonly gaps: { readonly holder: Holder; readonly key: string; readonly kind: "function" | "symbol" }[];
}

/** The library looks less deep than this, while an entry that no model uses may be a graph of any size. */
const DEPTH = 8;

/** It can be cloned, and to the library it is an object that is not data, as a Date or a Promise is. */
const OPAQUE = new Set();

function put(holder: Holder, key: string, value: unknown): void {
  if (holder instanceof Map) holder.set(key, value);
  else (holder as Record<string, unknown>)[key] = value;
}

/** One level of a copy. The classes of mathjs are told by flags on their prototypes, which cloning would drop. */
function copyOneLevel(value: object): unknown {
  // A list past the limit is refused by its length alone.
  if (Array.isArray(value)) return value.length > LIMITS.nonzeros ? new Array(value.length) : Array.from(value);
  // Every typed array shares this `slice`, which copies only the viewed part. That of a Node.js Buffer does not copy.
  if (isList(value)) return Uint8Array.prototype.slice.call(value);
  if (value instanceof ArrayBuffer) return value.slice(0);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice().buffer;
  if (value instanceof Map) return new Map([...value].map(([key, entry]) => [String(key), entry]));
  const { isComplex, isUnit } = value as { isComplex?: unknown; isUnit?: unknown };
  if (isComplex === true) return { ...value, mathjs: "Complex" };
  const isRecord = Object.prototype.toString.call(value) === "[object Object]" && isUnit !== true;
  return scalarOf(value) ?? (isRecord ? Object.fromEntries(Object.entries(value)) : OPAQUE);
}

function isHolder(value: unknown): value is Holder {
  if (Array.isArray(value)) return value.length <= LIMITS.nonzeros;
  return value instanceof Map || Object.getPrototypeOf(value) === Object.prototype;
}

/** Calls `visit` with each entry that is not a plain value. */
function eachReference(holder: Holder, visit: (key: string, entry: unknown) => void): void {
  const look = (entry: unknown, key: string | number): void => {
    const type = typeof entry;
    if ((type === "object" && entry !== null) || type === "function" || type === "symbol") visit(String(key), entry);
  };
  if (Array.isArray(holder)) for (let k = 0; k < holder.length; k++) look(holder[k], k);
  else for (const [key, entry] of holder instanceof Map ? holder : Object.entries(holder)) look(entry, key);
}

/** It goes breadth first, so that an object with several ways to it is copied once, at its least depth. */
export function snapshot<Value>(value: Value): Snapshot<Value> {
  const taken: Snapshot<Value> = { root: [value], gaps: [] };
  const copies = new Map<object, unknown>();
  const queue: [holder: Holder, depth: number][] = [[taken.root, 0]];
  const copyOf = (original: object, depth: number): unknown => {
    if (copies.has(original)) return copies.get(original);
    let copy: unknown = OPAQUE;
    try {
      if (depth < DEPTH) copy = copyOneLevel(original);
    } catch (fault) {
      // A getter may throw, in an entry that the library would never look at.
      if (fault instanceof RangeError) throw fault;
    }
    copies.set(original, copy);
    if (isHolder(copy)) queue.push([copy, depth + 1]);
    return copy;
  };
  for (const [holder, depth] of queue) {
    eachReference(holder, (key, entry) => {
      const kind = typeof entry;
      if (kind === "function" || kind === "symbol") taken.gaps.push({ holder, key, kind });
      put(holder, key, kind === "object" ? copyOf(entry as object, depth) : undefined);
    });
  }
  return taken;
}

/** For the side that received the snapshot. */
export function restore<Value>({ root, gaps }: Snapshot<Value>): Value {
  for (const { holder, key, kind } of gaps) put(holder, key, kind === "symbol" ? Symbol() : (): void => undefined);
  return root[0];
}
