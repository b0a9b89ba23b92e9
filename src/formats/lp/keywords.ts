import type { Scanner } from "./scanner.js";

/** Longer spellings come first where one starts with another. */
const SPELLINGS = {
  minimize: "minimi[sz]e|minimum|min",
  maximize: "maximi[sz]e|maximum|max",
  constraints: String.raw`subject\s+to|such\s+that|subjectto|s\.t\.?|st\.?`,
  extraConstraints: String.raw`lazy[ \t]+constraints|user[ \t]+cuts`,
  generalConstraints: String.raw`general[ \t]+constraints?|gencons|genconstrs?`,
  bounds: "bounds?",
  integers: "generals?|gen|integers?|ints?",
  binaries: "binary|binaries|bin",
  semicontinuous: String.raw`semi-continuous|semi[ \t]+continuous|semis?`,
  sets: "sos[12]?",
  piecewise: "pwlobj|pwl",
  end: "end",
} as const;

export type Keyword = keyof typeof SPELLINGS;

const KEYWORDS = Object.keys(SPELLINGS) as Keyword[];
const ALTERNATIVES = Object.values(SPELLINGS)
  .map((spelling) => `(${spelling})`)
  .join("|");
const KEYWORD = new RegExp(String.raw`(?:${ALTERNATIVES})(?![^\s:\\])([ \t]*:)?`, "iy");
const WHOLE_KEYWORD = new RegExp(`^(?:${ALTERNATIVES})$`, "i");
const GOES_ON_AS_NAME = /[ \t]*(?:[-+<>=^*]|free(?!\S))/iy;
const ENDS_LINE = /[ \t]*(?:[\r\n\\]|$)/y;

export function isKeyword(word: string): boolean {
  return WHOLE_KEYWORD.test(word);
}

export interface Heading {
  readonly keyword: Keyword;
  readonly end: number;
}

/** The keywords that open the objective and the constraints count once each, and are ordinary names after that. */
export type Stage = "start" | "objective" | "body";

/** The section heading that the scanner stands at. A row or variable may be called `bin` or `end` too. */
export function peekHeading(scanner: Scanner, stage: Stage): Heading | undefined {
  const found = scanner.peek(KEYWORD);
  if (!found) return undefined;
  const keyword = KEYWORDS.find((_, k) => found[k + 1] !== undefined)!;
  const heading = { keyword, end: scanner.position + found[0].length };
  const isFollowedBy = (pattern: RegExp): boolean => {
    pattern.lastIndex = heading.end;
    return pattern.test(scanner.source.text);
  };
  if (keyword === "minimize" || keyword === "maximize") return stage === "start" ? heading : undefined;
  if (keyword === "constraints") return stage === "body" ? undefined : heading;
  if (found[0].endsWith(":")) return keyword === "bounds" && isFollowedBy(ENDS_LINE) ? heading : undefined;
  return isFollowedBy(GOES_ON_AS_NAME) ? undefined : heading;
}
