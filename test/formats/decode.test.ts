import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIMITS } from "../../src/diagnostics/limits.js";
import { decodeText } from "../../src/formats/decode.js";
import { faultOf } from "./support.js";

const TEXT = "Zürich,5 €\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);

test.each([
  ["a string with a mark", `\ufeff${TEXT}`],
  ["separate accents", TEXT.normalize("NFD")],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16 with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16 without", utf16(TEXT)],
  ["big-endian UTF-16", utf16(TEXT).swap16()],
  ["UTF-32", utf32(`\ufeff${TEXT}`)],
  ["big-endian UTF-32", utf32(TEXT).swap32()],
  ["Windows-1252", Buffer.from("Z\xfcrich,5 \x80\n", "latin1")],
  ["gzip", gzipSync(TEXT)],
  ["gzip of two members", Buffer.concat([gzipSync(TEXT.slice(0, 4)), gzipSync(TEXT.slice(4))])],
])("%s", (_, content) => expect(decodeText(content, "f")).toBe(TEXT));

test("a stray byte leaves the rest of UTF-8 text as it is", () => {
  expect(decodeText(Buffer.concat([Buffer.from(TEXT), Buffer.of(0xe9)]), "f")).toBe(`${TEXT}\ufffd`);
});

test("an archive of many steps and members", () => {
  const text = Array.from({ length: 40_000 }, (_, k) => Math.sin(k)).join("\n");
  expect(decodeText(Buffer.concat([gzipSync(text), gzipSync(text)]), "f") === text + text).toBe(true);
});

test("an archive that is cut anywhere or altered is refused", () => {
  const archive = gzipSync(TEXT, { level: 0 });
  for (let length = 2; length < archive.length; length++) {
    expect(faultOf(() => decodeText(archive.subarray(0, length), "f.gz"))).toMatchObject({
      code: "file-encoding",
      file: "f.gz",
    });
  }
  archive[16] ^= 1;
  expect(faultOf(() => decodeText(archive, "f.gz")).code).toBe("file-encoding");
});

test("the size limit holds after decompression", () => {
  const member = gzipSync(Buffer.alloc(LIMITS.fileBytes / 16, " "));
  expect(faultOf(() => decodeText(Buffer.concat(Array(20).fill(member)), "f.gz")).code).toBe("too-large");
}, 60_000);

test("binary files are named", () => {
  expect(faultOf(() => decodeText(Buffer.from("PK\x03\x04rest"), "f.xlsx")).hint).toContain("CSV");
  expect(faultOf(() => decodeText(Uint8Array.of(200, 201, 0, 0, 202, 203, 204), "f")).message).toContain("binary");
});
