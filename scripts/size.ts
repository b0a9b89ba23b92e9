import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT } from "./build/output.js";

const kilobytes = ({ length }: Uint8Array): string => `${Math.ceil(length / 1000)} kB`;

for (const name of ["index", "worker", "diagnostic", "highs", "workbook"]) {
  const path = `dist/browser/${name}.js`;
  const content = readFileSync(join(ROOT, path));
  console.log(`${path.padEnd(28)}${kilobytes(content).padStart(8)}${kilobytes(gzipSync(content)).padStart(8)} gzipped`);
}
