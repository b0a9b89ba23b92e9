import type { Labels } from "../model.js";

/** A date as text that sorts: `2024`, `2024-Q1`, `2024-01`, `2024-01-31` or `2024-01-31T09:30:00`. */
export type DateKey = string;

const MONTH_NAMES = [
  "jan(?:uary?)?",
  "feb(?:ruary?)?",
  "mar(?:ch)?|märz?|mrz",
  "apr(?:il)?",
  "ma[iy]",
  "jun[ei]?",
  "jul[iy]?",
  "aug(?:ust)?",
  "sep(?:t|tember)?",
  "o[ck]t(?:ober)?",
  "nov(?:ember)?",
  "de[cz](?:ember)?",
].map((name) => new RegExp(`^(?:${name})$`, "i"));

const YEAR = String.raw`(?<year>1[6-9]\d\d|2[01]\d\d)`;
const ANY_YEAR = String.raw`(?<year>1[6-9]\d\d|2[01]\d\d|\d\d)`;
const MONTH = String.raw`(?<month>\d\d?)`;
const NAME = String.raw`(?<month>\p{L}{3,9})\.?`;
const DAY = String.raw`(?<day>\d\d?)`;
const QUARTER = String.raw`Q(?<quarter>[1-4])`;

/** `either` and `other` are a day and a month in one order or the other. */
const SPELLINGS = [
  String.raw`${YEAR}[-/.年] ?${MONTH}[-/.月] ?${DAY}[.日]?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)?`,
  String.raw`(?<either>\d\d?)[-/](?<other>\d\d?)[-/]${ANY_YEAR}`,
  String.raw`${DAY}\. ?${MONTH}\. ?${ANY_YEAR}`,
  String.raw`${DAY}\.?[-/ ]?${NAME}[-/, ]{0,2}${ANY_YEAR}`,
  String.raw`${NAME}[-/ ]${DAY}(?:st|nd|rd|th)?[-/, ]{1,2}${ANY_YEAR}`,
  String.raw`${YEAR}[-/ ]?${NAME}(?:[-/ ]${DAY})?`,
  String.raw`${YEAR}(?:[-/:年]|[- ]?M)${MONTH}月?`,
  String.raw`${YEAR}\.(?<month>\d\d)`,
  String.raw`${MONTH}[-/.]${YEAR}`,
  String.raw`${NAME}[-/, ]{0,2}${ANY_YEAR}`,
  String.raw`${YEAR}[-: ]?${QUARTER}`,
  String.raw`${QUARTER}[-/ ]?${YEAR}`,
  YEAR,
].map((spelling) => new RegExp(`^${spelling}$`, "iu"));

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME = /[T ](\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)? ?([AP]M)? ?(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d))?$/i;
const DAY_LENGTH = 86_400_000;
const LONGEST_DATE = 48;

/** The day alone at midnight. `time` is in milliseconds since 1970. */
export function keyOfTime(time: number): DateKey {
  return new Date(time).toISOString().replace(/(?:T00:00:00)?\.000Z$|Z$/, "");
}

/** A spreadsheet's count of days, or seconds since 1970 in whole thousandths, millionths or billionths. */
function keyOfCount(label: string): DateKey | undefined {
  const count = Number(label);
  if (/^[2-5]\d{4}$/.test(label)) return keyOfTime((count - 25_569) * DAY_LENGTH);
  if (!/^-?\d{9,19}$/.test(label)) return undefined;
  const time = [count * 1e3, count, count / 1e3, count / 1e6].find((value) => Math.abs(value) < 4.2e12);
  return time === undefined ? undefined : keyOfTime(Math.round(time));
}

/** Midnight in any zone stands for its day; another time is moved to UTC. */
function timeOfDay([, hour, minute, second = "0", fraction = "0", half, sign, ...zone]: RegExpExecArray): number {
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === "PM" ? 12 : 0) : Number(hour);
  const seconds = 3600 * hours + 60 * Number(minute) + Number(second) + Number(fraction);
  const offset = sign && seconds > 0 ? Number(`${sign}60`) * (60 * Number(zone[0]) + Number(zone[1])) : 0;
  return Math.round(1000 * (seconds - offset));
}

function keyOfParts(parts: Partial<Record<string, string>>, isDayFirst: boolean, time: number): DateKey | undefined {
  const { either, other, quarter } = parts;
  const { month = isDayFirst ? other : either, day = isDayFirst ? either : other } = parts;
  const short = Number(parts.year);
  const year = short < 100 ? short + (short < 50 ? 2000 : 1900) : short;
  if (month === undefined) return quarter ? `${year}-Q${quarter}` : String(year);
  const place = /\d/.test(month) ? Number(month) - 1 : MONTH_NAMES.findIndex((name) => name.test(month));
  const start = Date.UTC(year, place, Number(day ?? 1));
  if (new Date(start).getUTCMonth() !== place) return undefined;
  return day === undefined ? keyOfTime(start).slice(0, 7) : keyOfTime(start + time);
}

/** `isDayFirst` says how to read 01/02/2024. */
export function dateKey(label: string, isDayFirst: boolean): DateKey | undefined {
  if (label.length > LONGEST_DATE || !/\d\d/.test(label)) return undefined;
  const time = TIME.exec(label);
  const date = label.slice(0, time?.index).replace(WEEKDAY, "").replace(/,$/, "");
  for (const spelling of SPELLINGS) {
    const parts = spelling.exec(date)?.groups;
    if (parts) return keyOfParts(parts, isDayFirst, time ? timeOfDay(time) : 0);
  }
  return keyOfCount(label);
}

function keysOf(labels: Labels, isDayFirst: boolean): DateKey[] | undefined {
  const keys: DateKey[] = [];
  for (const label of labels) {
    const key = dateKey(label, isDayFirst);
    if (key === undefined) return undefined;
    keys.push(key);
  }
  return keys;
}

const readingsByLabels = new WeakMap<Labels, DateKey[][]>();

/** The ways to read all the labels as dates: none, one, or two if no day is past the 12th. */
export function dateReadings(labels: Labels): readonly (readonly DateKey[])[] {
  let readings = readingsByLabels.get(labels);
  if (!readings) {
    const orders = labels.some((label) => /\b\d\d?[-/]\d\d?[-/]\d\d/.test(label)) ? [false, true] : [false];
    readings = orders.map((isDayFirst) => keysOf(labels, isDayFirst)).filter((keys) => keys !== undefined);
    readingsByLabels.set(labels, readings);
  }
  return readings;
}

/** How dates run, in the reading that orders them best. Undefined for labels that are not dates, or may be codes. */
export function timeOrder(labels: Labels): "rising" | "falling" | "mixed" | undefined {
  const readings = labels.length > 1 ? dateReadings(labels) : [];
  if (readings.length === 0) return undefined;
  if (readings.some((keys) => keys.every((key, k) => k === 0 || keys[k - 1] <= key))) return "rising";
  if (readings.some((keys) => keys.every((key, k) => k === 0 || keys[k - 1] >= key))) return "falling";
  return /^\d+$/.test(labels[0]) ? undefined : "mixed";
}
