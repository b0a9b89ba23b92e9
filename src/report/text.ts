/** Ways to colour a piece of text. The object that picocolors makes is one. */
export type Style = Readonly<Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan", (text: string) => string>>;

/** C0 and C1 controls other than tabs and line ends, Unicode's own line ends, and what changes the direction of text. */
const CONTROLS = /[^\P{Cc}\t\n\r]|[\u2028\u2029\p{Bidi_Control}]/gu;

/** Text of several lines that a terminal can only show, never obey. */
export function printableLines(text: string): string {
  return text.replace(CONTROLS, "\ufffd").replace(/\r(?!\n)/g, "\ufffd");
}

/** As `printableLines`, on one line. */
export function printable(text: string): string {
  return text.replace(CONTROLS, "\ufffd").replace(/[\t\n\r]/g, " ");
}

/** JSON in which the controls that `JSON.stringify` leaves alone are escaped too. */
export function toJson(value: unknown): string {
  const escape = (control: string): string => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(CONTROLS, escape)}\n`;
}

/** The blocks of East Asian scripts, which take two cells of a terminal. */
const WIDE_BLOCKS = [
  [0x1100, 0x115f],
  [0x2e80, 0x303e],
  [0x3041, 0xa4cf],
  [0xac00, 0xd7a3],
  [0xf900, 0xfaff],
  [0xfe30, 0xfe6f],
  [0xff01, 0xff60],
  [0xffe0, 0xffe6],
  [0x20000, 0x3fffd],
];

function cellsOf(character: string): number {
  const point = character.codePointAt(0) ?? 0;
  if (point < 0x300) return 1;
  if (/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) return 0;
  const isWide = WIDE_BLOCKS.some(([first, last]) => point >= first && point <= last);
  return isWide || /\p{Emoji_Presentation}/u.test(character) ? 2 : 1;
}

/** The number of cells that a text takes in a terminal. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += cellsOf(character);
  return width;
}

/** The text if it fits in `width` cells, and otherwise its start and an ellipsis. */
export function shorten(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let [kept, used] = ["", 1];
  for (const character of text) {
    used += cellsOf(character);
    if (used > width) break;
    kept += character;
  }
  return `${kept}…`;
}

export function formatNumber(value: number, digits: number = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "inf" : "-inf";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size !== 0 && (size < 1e-4 || size >= 1e10)) return rounded.toExponential().replace("+", "");
  return String(size >= 10 ** digits ? Math.round(value) : rounded);
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Such as "1 error" and "1,200 rows". */
/** A relative gap, in per cent. */
export function formatGap(gap: number): string {
  return `${formatNumber(100 * gap, gap < 1 ? 2 : 4)}%`;
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
