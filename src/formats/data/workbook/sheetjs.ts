// The build makes a file of its own from this module, so it imports nothing that has state.
import { read, SSF, utils, type CellObject, type Range, type WorkSheet } from "@e965/xlsx";
import { zipSync } from "fflate";
import { LIMITS } from "../../../diagnostics/limits.js";
import { cellOfNumber } from "../grid/cell.js";
import type { Sheet } from "./workbook.js";

const DAY_LENGTH = 86_400_000;
/** 1970 in the two systems of dates that count days from 1900 and from 1904. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

function textOfNumber(value: number, format: string, epoch: number): string {
  if (/^0{2,}$/.test(format)) return SSF.format(format, value);
  if (format === "General" || !SSF.is_date(format)) return cellOfNumber(value);
  if (!/[dy]|mmm/i.test(format.replace(/\[[^\]]*\]|"[^"]*"/g, ""))) return SSF.format(format, value);
  const date = new Date(Math.round(((value - epoch) * DAY_LENGTH) / 1000) * 1000);
  return Number.isNaN(date.getTime()) ? "#VALUE!" : date.toISOString().replace(/(?:T00:00:00)?\.000Z$/, "");
}

function textOf({ t: type, v: value, z: format = "General" }: CellObject, epoch: number): string {
  if (type === "e") return "#N/A";
  if (value === undefined || type === "z") return "";
  if (type === "n") return textOfNumber(value as number, String(format), epoch);
  const text = String(value).replace(/\s+/g, " ").trim().normalize("NFC");
  return /[",]|^[#/%]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A cell that is merged down several rows stands for each of them. */
function fillMerged(rows: string[][], merges: readonly Range[]): void {
  for (const { s: start, e: end } of merges) {
    const text = rows[start.r]?.[start.c];
    if (text) rows.slice(start.r + 1, end.r + 1).forEach((row) => (row[start.c] = text));
  }
}

function sheetOf(name: string, sheet: WorkSheet, epoch: number): Omit<Sheet, "isHidden"> {
  const rows: string[][] = [];
  const formulas: { address: string; value: unknown }[] = [];
  (sheet["!data"] ?? []).forEach((cells: CellObject[], r: number) =>
    cells.forEach((cell, c) => {
      if (cell.f !== undefined)
        formulas.push({
          address: utils.encode_cell({ r, c }),
          value: cell.t === "z" ? undefined : cell.t === "n" ? cell.v : cell.t,
        });
      const text = textOf(cell, epoch);
      if (text !== "") (rows[r] ??= [])[c] = text;
    }),
  );
  fillMerged(rows, sheet["!merges"] ?? []);
  const [width, count] = [rows.reduce((most, row) => Math.max(most, row.length), 0), rows.filter(Boolean).length];
  const isTooLarge = width * count > LIMITS.nonzeros || rows.length > LIMITS.dimension;
  const lineOf = (row?: string[]): string => (row ? row.join(",") + ",".repeat(width - row.length) : "");
  return {
    name,
    text: isTooLarge ? undefined : Array.from(rows, lineOf).join("\n"),
    uncomputed: formulas.find(({ value }) => value === undefined)?.address,
    zeroed: formulas.every(({ value }) => value === 0) ? formulas[0]?.address : undefined,
    hiddenRow: (sheet["!rows"] ?? []).findIndex((row, r) => row?.hidden && rows[r]) + 1,
  };
}

/** The sheets of a workbook, from the files of its archive. SheetJS is given those stored, so it inflates nothing. */
export function readSheets(files: Record<string, Uint8Array>): Sheet[] {
  const options = { dense: true, cellNF: true, cellText: false, cellHTML: false, sheetStubs: true, cellStyles: true };
  const { SheetNames, Sheets, Workbook } = read(zipSync(files, { level: 0 }), { type: "array", ...options });
  const epoch = EPOCHS[Workbook?.WBProps?.date1904 ? 1904 : 1900];
  return SheetNames.map((name, k) => ({
    ...sheetOf(name, Sheets[name], epoch),
    isHidden: Boolean(Workbook?.Sheets?.[k]?.Hidden),
  }));
}
