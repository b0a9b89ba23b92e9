/** Headings under which even numbers are labels. */
export const LABEL_HEADING =
  /^(?:#|unnamed: 0|id|.*[ _]id|no\.|nr\.?|name|label|ticker|symbol|code|sku|isin|dates?|datum|fecha|timestamp|years?|jahr)$/i;
export const DATE_HEADING = /^(?:dates?|datum|fecha)$/i;
export const TIME_HEADING =
  /^(?:.*[ _.]date|date.*|.*time|timestamp|ts|(?:cal)?dt|datum|fecha|(?:time[ _])?period|yyyy(?:mm)?(?:dd)?|ym|year[ _-]?mon(?:th)?|(?:fiscal[ _])?years?|fy|yr|jahr|quarter|months?|monat|weeks?|days?)$/i;
const CODE = /^(?:id|codes?|permno|permco|gvkey|cusip|isin|sedol|cik|ric|.+[ _](?:id|code|key))$/i;
/** Things that may be counted as well as named. */
export const THING_HEADING =
  /^(?:asset|stock|security|fund|firm|company|country|region|city|item|product|customer|store|plant|node)s?$/i;
/** What numbers the rows of a schedule. */
export const STEP_HEADING = /^(?:hour|minute|step|slot|interval|scenario)$/i;
const CORNER = /^(?:asset|stock|country|region|city|item|product|index|row|from|period|month|day|time)s?$/i;

export function namesCodes(heading: string): boolean {
  return CODE.test(heading) || /[a-z]I[Dd]$/.test(heading);
}

/** A time, unlike a month or a period, is often a measurement. */
export function namesPeriods(heading: string): boolean {
  return TIME_HEADING.test(heading) && !/time$/i.test(heading);
}

export function namesCorner(heading: string): boolean {
  return CORNER.test(heading);
}

export function namesLabels(heading: string): boolean {
  return LABEL_HEADING.test(heading) || CORNER.test(heading);
}
