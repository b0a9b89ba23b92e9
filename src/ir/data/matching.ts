import type { Labels } from "../model.js";
import { dateReadings, type DateKey } from "./dates.js";

/** Two lists of labels, rewritten so that labels which mean the same are equal. */
export type Keys = readonly [Labels, Labels];

export function sameLabels(a: Labels, b: Labels): boolean {
  return a.length === b.length && a.every((label, k) => label === b[k]);
}

export function isDistinct(labels: Labels): boolean {
  return new Set(labels).size === labels.length;
}

/** The period of the same kind as `model` that a date lies in, and at most its day. */
function periodOf(key: DateKey, model: DateKey): DateKey {
  if (!model.includes("Q") || key.length < 7 || key.includes("Q")) return key.slice(0, Math.min(model.length, 10));
  return `${key.slice(0, 4)}-Q${Math.ceil(Number(key.slice(5, 7)) / 3)}`;
}

/** Dates as they are, and as the longer of the two periods: the month 202401 holds 2024-01-31. */
function dateForms(a: Labels, b: Labels): Keys[] {
  const kindOf = ([key]: Labels): number => key.length - (key.includes("Q") ? 1 : 0);
  const model = (kindOf(a) <= kindOf(b) ? a : b)[0];
  const coarse = (keys: Labels): Labels => keys.map((key) => periodOf(key, model));
  return kindOf(a) === kindOf(b)
    ? [[a, b]]
    : [
        [a, b],
        [coarse(a), coarse(b)],
      ];
}

function countShared([a, b]: Keys): number {
  const others = new Set(b);
  return a.filter((key) => others.has(key)).length;
}

function placesOf([a, b]: Keys): string {
  const places = new Map(b.map((key, k) => [key, k]));
  return a.map((key) => places.get(key)).join();
}

/**
 * Labels match as written, in any case, or as dates: whichever pairs the most and leaves each list distinct.
 * Dates that pair up in two ways, as 01/02 and 02/01 do, are left as written.
 */
export function commonKeys(a: Labels, b: Labels): Keys {
  const written: Keys = [a, b];
  const asWritten = countShared(written);
  if (asWritten === a.length || b.length === 0) return written;
  const folded = (labels: Labels): Labels => labels.map((label) => label.trim().toLowerCase());
  const dates = dateReadings(a).flatMap((own) => dateReadings(b).flatMap((other) => dateForms(own, other)));
  const forms = [[folded(a), folded(b)] as const, ...dates].filter((keys) => keys.every(isDistinct));
  const counts = forms.map(countShared);
  const most = Math.max(...counts);
  const best = forms.filter((_, k) => counts[k] === most);
  const isClear = best.length < 2 || new Set(best.map(placesOf)).size === 1;
  return most > asWritten && isClear ? best[0] : written;
}
