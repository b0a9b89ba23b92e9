import { readdirSync } from "node:fs";
import { FUNCTIONS } from "../../ir/functions/registry.js";
import { printable } from "../../report/text.js";
import { TARGETS } from "../options.js";
import { COMMANDS, pathOf } from "./commands.js";
import { declaredNames } from "./draft.js";
import { dataInFiles, droppable } from "./edit.js";
import { helpTopics, KEYWORDS } from "./help.js";
import type { Session } from "./session.js";

type Candidates = [all: string[], typed: string];

function filesFor(typed: string): Candidates {
  const [, folder, start] = /^(.*[\\/]|)(.*)$/.exec(typed) as RegExpExecArray;
  const entries = readdirSync(pathOf(folder) || ".", { withFileTypes: true }).filter(
    ({ name }) => start !== "" || !name.startsWith("."),
  );
  return [entries.map((entry) => entry.name + (entry.isDirectory() ? "/" : "")), start];
}

function candidatesFor(line: string, { draft, files, solution }: Session): Candidates {
  const [, command, argument] = /^\s*:(\S+)\s+(.*)$/.exec(line) ?? [];
  if (command === "load" || command === "save") return filesFor(argument.replace(/^["']/, ""));
  if (command === "drop") return [droppable(draft, files), argument];
  if (command === "help") return [helpTopics(COMMANDS), argument];
  if (command === "emit")
    return argument.includes(" ") ? filesFor(argument.replace(/.*\s/, "")) : [[...TARGETS], argument];
  if (command === "explain") return [["latex", "textbook"], argument.replace(/.*\s/, "")];
  if (/^\s*:\S*$/.test(line)) return [[...COMMANDS.keys()].map((name) => `:${name}`), line.trimStart()];
  const path = /\b(?:from|data)\s*"([^"]*)$/.exec(line);
  if (path) return filesFor(path[1]);
  const names = [
    ...declaredNames(draft),
    ...draft.data.keys(),
    ...dataInFiles(draft, files).keys(),
    ...Object.keys(solution?.result.variables ?? {}),
  ];
  const word = /[\p{L}_][\p{L}\p{N}_]*$/u.exec(line)?.[0] ?? "";
  return [word === "" ? names : [...names, ...KEYWORDS, ...FUNCTIONS.keys()], word];
}

/** The ways to finish a line, and the end of it that they replace, as `node:readline` asks for them. */
export function complete(line: string, session: Session): [completions: string[], typed: string] {
  try {
    const [all, typed] = candidatesFor(line, session);
    return [[...new Set(all)].filter((word) => word.startsWith(typed) && printable(word) === word).sort(), typed];
  } catch {
    // A folder or a data file that cannot be read offers nothing.
    return [[], ""];
  }
}
