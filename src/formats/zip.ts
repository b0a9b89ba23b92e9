import { fail } from "../diagnostics/diagnostic.js";
import { sliceOf, startsWithBytes, viewOf, wholeFile } from "./bytes.js";
import { checkFileSize, checkSum, extendCrc, Inflater, unlessDamaged } from "./inflate.js";

const SIGNATURES = { end: 0x06054b50, wideLocator: 0x07064b50, entry: 0x02014b50 };
const [STORED, DEFLATED] = [0, 8];
/** A size or an offset with this value stands in the entry's Zip64 field. */
const SEE_ZIP64 = 0xffffffff;

/** The files of an archive by name, each inflated and checked when it is asked for. */
export type Archive = ReadonlyMap<string, () => Uint8Array>;

export function isZip(bytes: Uint8Array): boolean {
  return startsWithBytes(bytes, "PK\x03\x04");
}

function findDirectory(view: DataView): { start: number; count: number } {
  let end = view.byteLength - 22;
  while (view.getUint32(end, true) !== SIGNATURES.end) end--;
  if (view.getUint32(end - 20, true) !== SIGNATURES.wideLocator)
    return { start: view.getUint32(end + 16, true), count: view.getUint16(end + 10, true) };
  const wide = Number(view.getBigUint64(end - 12, true));
  return { start: Number(view.getBigUint64(wide + 48, true)), count: Number(view.getBigUint64(wide + 32, true)) };
}

/** The size, the compressed size and the offset of the entry at `p`. */
function extentOf(view: DataView, p: number): number[] {
  let field = p + 46 + view.getUint16(p + 28, true);
  const narrow = [24, 20, 42].map((offset) => view.getUint32(p + offset, true));
  if (!narrow.includes(SEE_ZIP64)) return narrow;
  while (view.getUint16(field, true) !== 1) field += 4 + view.getUint16(field + 2, true);
  return narrow.map((value) => (value === SEE_ZIP64 ? Number(view.getBigUint64((field += 8) - 4, true)) : value));
}

/** fflate's own reader trusts the sizes that an archive states, and does not give its checksums. */
export function openZip(bytes: Uint8Array, file: string | undefined): Archive {
  const [view, inflater] = [viewOf(bytes), new Inflater(file)];
  const guarded = <Result>(read: () => Result): Result => unlessDamaged("zip archive", file, read);
  let total = 0;
  const contentAt = (p: number): Uint8Array => {
    const [size, packedSize, header] = extentOf(view, p);
    checkFileSize((total += size), file);
    const method = view.getUint16(p + 10, true);
    if (view.getUint16(p + 8, true) & 1 || (method !== STORED && method !== DEFLATED))
      fail("file-encoding", wholeFile(file), "the archive is encrypted, or not compressed with deflate", "unpack it");
    const start = header + 30 + view.getUint16(header + 26, true) + view.getUint16(header + 28, true);
    const packed = sliceOf(bytes, start, packedSize);
    const content = method === STORED ? packed : inflater.deflate(packed);
    checkSum(content.length === size && extendCrc(0, content) === view.getInt32(p + 16, true));
    return content;
  };
  return guarded(() => {
    const archive = new Map<string, () => Uint8Array>();
    const { start, count } = findDirectory(view);
    for (let k = 0, next = start; k < count; k++) {
      const p = next;
      checkSum(view.getUint32(p, true) === SIGNATURES.entry);
      const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) => view.getUint16(p + offset, true));
      const name = new TextDecoder().decode(sliceOf(bytes, p + 46, nameLength)).replaceAll("\\", "/");
      // Folders, and what macOS adds to an archive, hold no data.
      if (!/\/$|^__MACOSX\/|\.DS_Store$/.test(name)) archive.set(name, () => guarded(() => contentAt(p)));
      next = p + 46 + nameLength + extraLength + commentLength;
    }
    return archive;
  });
}
