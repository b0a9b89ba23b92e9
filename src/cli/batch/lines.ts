import { readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";

const BLOCK = 2 ** 16;

/** Cuts text that comes in blocks into lines, whichever way they end. */
export class LineCutter {
  private decoder?: StringDecoder;
  private endedInReturn: boolean = false;
  /** What follows the last line end. */
  rest: string = "";

  cut(block: Buffer): string[] {
    const isFirst = !this.decoder;
    this.decoder ??= new StringDecoder(block[0] === 0xff && block[1] === 0xfe ? "utf16le" : "utf8");
    const text = this.decoder.write(block);
    const skips = isFirst ? text[0] === "\ufeff" : this.endedInReturn && text[0] === "\n";
    const lines = text.slice(skips ? 1 : 0).split(/\r\n?|\n/);
    this.endedInReturn = text.endsWith("\r");
    lines[0] = this.rest + lines[0];
    this.rest = lines.pop()!;
    return lines;
  }
}

/** The lines of an open file that have their end, a block at a time. */
export function* wholeLines(descriptor: number): Generator<string[]> {
  const [cutter, block] = [new LineCutter(), Buffer.allocUnsafe(BLOCK)];
  for (let position = 0, count; (count = readSync(descriptor, block, 0, BLOCK, position)) > 0; position += count)
    yield cutter.cut(block.subarray(0, count));
}
