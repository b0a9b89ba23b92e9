import type { BuildOptions } from "esbuild";

/** The reader of workbooks is a file of its own, which the other bundles load when they meet one. */
export const WORKBOOK = { source: "src/formats/data/workbook/sheetjs.ts", filter: /^\.\/sheetjs\.js$/ };

/** Where that file is, seen from a bundle. The command's chunks are ES modules in a folder of their own. */
export function workbookPath({ platform, format }: BuildOptions): string {
  if (platform !== "node") return "./workbook.js";
  return format === "esm" ? "../workbook.cjs" : "./workbook.cjs";
}
