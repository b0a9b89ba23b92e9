import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT } from "./build/output.js";

const read = (name: string): Buffer => readFileSync(join(ROOT, "dist/browser", name));
const kilobytes = (sizes: readonly number[]): string =>
  `${Math.ceil(sizes.reduce((a, b) => a + b, 0) / 1000)} kB`.padStart(8);

/** The parts that a file imports as it loads. */
function withParts(name: string, found: Set<string> = new Set()): Set<string> {
  found.add(name);
  for (const [, part] of read(name)
    .toString()
    .matchAll(/(?:from|import)\s*"\.\/(part-\w+\.js)"/g))
    withParts(part, found);
  return found;
}

function report(title: string, names: Iterable<string>): void {
  const contents = [...names].map(read);
  const [plain, gzipped] = [contents, contents.map((content) => gzipSync(content))].map((list) =>
    kilobytes(list.map(({ length }) => length)),
  );
  console.log(`${title.padEnd(28)}${plain}${gzipped} gzipped`);
}

for (const name of ["index", "worker", "diagnostic", "worker-search", "highs", "workbook"])
  report(`${name}.js`, withParts(`${name}.js`));
const loaded = withParts("index.js");
report(
  "parts loaded on first use",
  readdirSync(join(ROOT, "dist/browser")).filter((name) => name.startsWith("part-") && !loaded.has(name)),
);
