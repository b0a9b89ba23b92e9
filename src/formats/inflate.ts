import { Gunzip, Inflate, Unzlib } from "fflate";
import { fail, ModelError } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { viewOf, wholeFile } from "./bytes.js";

export function checkFileSize(size: number, file: string | undefined): void {
  if (size <= LIMITS.fileBytes) return;
  fail("too-large", wholeFile(file), `the file's content is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`);
}

/** Runs the reader of a binary format, in which a wrong offset, length or checksum throws a plain error. */
export function unlessDamaged<Result>(what: string, file: string | undefined, read: () => Result): Result {
  try {
    return read();
  } catch (fault) {
    if (fault instanceof ModelError) throw fault;
    return fail("file-encoding", wholeFile(file), `the ${what} is damaged or cut short`, "download or save it again");
  }
}

/** fflate does not compare checksums, and a damaged archive often inflates to plausible numbers. */
export function checkSum(isRight: boolean): void {
  if (!isRight) throw new RangeError("wrong checksum");
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

export function extendCrc(crc: number, bytes: Uint8Array): number {
  let remainder = ~crc;
  for (let k = 0; k < bytes.length; k++) remainder = CRC_TABLE[(remainder ^ bytes[k]) & 255] ^ (remainder >>> 8);
  return ~remainder;
}

function adlerOf(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let k = 0; k < bytes.length; k++) {
    low = (low + bytes[k]) % 65521;
    high = (high + low) % 65521;
  }
  return (high << 16) | low;
}

/** Deflate expands about a thousandfold at most, so a step of this size overshoots the limit by little. */
const STEP = 2 ** 15;

/** Decompresses the parts of one file, and holds all of them together to the size limit. */
export class Inflater {
  private size: number = 0;

  constructor(private readonly file: string | undefined) {}

  gzip(bytes: Uint8Array): Uint8Array {
    const stream = new Gunzip();
    let crc = 0;
    stream.onmember = (end) => {
      checkSum(end >= 18 && viewOf(bytes).getInt32(end - 8, true) === crc);
      crc = 0;
    };
    const content = this.drain(stream, bytes, (chunk) => (crc = extendCrc(crc, chunk)));
    stream.onmember(bytes.length);
    return content;
  }

  zlib(bytes: Uint8Array): Uint8Array {
    const content = this.drain(new Unzlib(), bytes);
    checkSum(viewOf(bytes).getInt32(bytes.length - 4) === adlerOf(content));
    return content;
  }

  deflate(bytes: Uint8Array): Uint8Array {
    return this.drain(new Inflate(), bytes);
  }

  private drain(
    stream: Gunzip | Unzlib | Inflate,
    bytes: Uint8Array,
    onChunk?: (chunk: Uint8Array) => void,
  ): Uint8Array {
    const [chunks, before]: [Uint8Array[], number] = [[], this.size];
    stream.ondata = (chunk) => {
      checkFileSize((this.size += chunk.length), this.file);
      onChunk?.(chunk);
      chunks.push(chunk);
    };
    for (let p = 0; p < bytes.length; p += STEP) stream.push(bytes.subarray(p, p + STEP), p + STEP >= bytes.length);
    const whole = new Uint8Array(this.size - before);
    chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
    return whole;
  }
}
