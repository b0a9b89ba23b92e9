import { match } from "ts-pattern";
import { fail } from "../../../diagnostics/diagnostic.js";
import { checkShape, quote } from "../../../ir/data/entries.js";
import { fromCompressed, fromTripletParts } from "../../../ir/data/sparse-input.js";
import type { Table } from "../../../ir/data/table.js";
import { transpose } from "../../../linalg/algebra.js";
import type { Matrix } from "../../../linalg/matrix.js";
import { wholeFile } from "../../bytes.js";
import { Triplets } from "../../reading/triplets.js";
import type { Archive } from "../../zip.js";
import { binarySubject, type Members } from "../entry.js";
import { bareTable, listOf } from "./elements.js";
import { openNpy, valueOfNpy, type NpyArray } from "./npy.js";

export function isNpz(archive: Archive): boolean {
  return archive.size > 0 && [...archive.keys()].every((name) => name.endsWith(".npy"));
}

/** `scipy.sparse.save_npz` writes one matrix as several arrays. */
export function isSparseNpz(archive: Archive): boolean {
  return ["format", "shape", "data"].every((name) => archive.has(`${name}.npy`));
}

function arrayIn(archive: Archive, name: string, file: string): NpyArray {
  const read =
    archive.get(`${name}.npy`) ?? fail("data-syntax", wholeFile(file), `the archive lacks the array ${name}`);
  return openNpy(read(), name, file);
}

export function npzMembers(archive: Archive, file: string): Members {
  const names = [...archive.keys()].map((name) => name.slice(0, -".npy".length));
  return new Map(names.map((name) => [name, () => valueOfNpy(arrayIn(archive, name, file), name, file)]));
}

/** Entry j of a stored diagonal stands in column j. */
function diagonalEntries(
  { elements, lengths, steps }: NpyArray,
  offsets: Float64Array,
  rows: number,
  cols: number,
): Triplets {
  const entries = new Triplets();
  offsets.subarray(0, lengths[0]).forEach((offset, k) => {
    for (let j = Math.max(0, offset); j < Math.min(cols, lengths[1], rows + offset); j++)
      entries.add(j - offset, j, elements.at(k * steps[0] + j * steps[1]));
  });
  return entries;
}

function sparseMatrixOf(archive: Archive, data: NpyArray, file: string): Matrix {
  const subject = binarySubject("the matrix", file);
  const part = (name: string): Float64Array => listOf(arrayIn(archive, name, file).elements, file);
  const [rows, cols = 1] = part("shape");
  const format = String(valueOfNpy(arrayIn(archive, "format", file), "format", file));
  return match(format)
    .returnType<Matrix>()
    .with("csc", () =>
      fromCompressed([rows, cols], part("indptr"), part("indices"), listOf(data.elements, file), subject),
    )
    .with("csr", () =>
      transpose(fromCompressed([cols, rows], part("indptr"), part("indices"), listOf(data.elements, file), subject)),
    )
    .with("coo", () =>
      fromTripletParts({ rows, cols, i: part("row"), j: part("col"), v: listOf(data.elements, file) }, subject),
    )
    .with("dia", () => {
      checkShape(subject, rows, cols, data.elements.length);
      return fromTripletParts({ rows, cols, ...diagonalEntries(data, part("offsets"), rows, cols) }, subject);
    })
    .otherwise(() =>
      fail("data-syntax", wholeFile(file), `the sparse format ${quote(format)} is not read`, "save matrix.tocsr()"),
    );
}

export function readSparseNpz(archive: Archive, file: string): Table {
  const data = arrayIn(archive, "data", file);
  const table = bareTable(sparseMatrixOf(archive, data, file), file);
  if (!data.imaginary) return table;
  return { ...table, imaginary: [sparseMatrixOf(archive, { ...data, elements: data.imaginary }, file)] };
}
