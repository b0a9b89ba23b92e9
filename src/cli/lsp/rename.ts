import type { Range, TextEdit } from "vscode-languageserver";
import { isError } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Name } from "../../parser/syntax.js";
import { Analysis, rangeOf } from "./analysis.js";
import { IS_NAME, isAside, type Binding } from "./symbols.js";

export interface Refusal {
  readonly refusal: string;
}

const IS_SHORT = /^\p{L}\d*$/u;
const LETTER = /[\p{L}\p{N}_]/u;

function hasFaults({ bound, program }: Analysis): boolean {
  return [...bound.faults, ...program.diagnostics].some(isError);
}

/** The tree without its places, and with what each name stands for. Two texts that agree in it are one model. */
function readingOf({ program, symbols }: Analysis, nameOf: (binding: Binding) => string): string {
  const numbers = new Map<Binding, number>();
  return JSON.stringify(program.statements, function (this: object, key: string, value: unknown) {
    if (isAside(this, key)) return undefined;
    const binding = symbols.uses.get(value as Name);
    if (!binding) return value;
    if (!numbers.has(binding)) numbers.set(binding, numbers.size);
    return [binding.role, nameOf(binding), numbers.get(binding)];
  });
}

function target(analysis: Analysis, offset: number): { span: Span; binding: Binding } | Refusal {
  const [use, binding] = analysis.symbols.at(offset) ?? [];
  if (hasFaults(analysis))
    return { refusal: "Mend the errors of syntax, names and files first: until then, not every use can be found." };
  if (!use || !binding) return { refusal: "Only a name that the model defines can be renamed." };
  const isOwn = binding.role === "index" || binding.role === "constraint";
  if (!isOwn && analysis.bound.sources.supplied.has(binding.name))
    return { refusal: `${binding.name} is a name in a data file, and would lose that data.` };
  return { span: use.span, binding };
}

export function prepareRename(analysis: Analysis, offset: number): Range | Refusal {
  const found = target(analysis, offset);
  return "refusal" in found ? found : rangeOf(found.span);
}

/** The new name at each place, with `gap` between it and a piece or a number that it touches. */
function spell(text: string, places: readonly Span[], name: string, gap: string): string[] {
  return places.map(({ start, end }, k) => {
    const touchesBefore = LETTER.test(text[start - 1] ?? "") && places[k - 1]?.end !== start;
    return (touchesBefore ? gap : "") + name + (LETTER.test(text[end] ?? "") ? gap : "");
  });
}

/** The edits are tried on a copy, and given only if the copy reads as the same model. */
export function rename(analysis: Analysis, offset: number, newName: string): TextEdit[] | Refusal {
  const found = target(analysis, offset);
  if ("refusal" in found) return found;
  const { text, symbols, front } = analysis;
  const { binding } = found;
  const name = newName.normalize("NFKC");
  if (name === binding.name) return [];
  if (!IS_NAME.test(name)) return { refusal: "A name is a letter or _, followed by letters, digits and _." };
  const isTaken =
    binding.role === "constraint"
      ? [...symbols.uses.values()].some((other) => other.role === "constraint" && other.name === name)
      : symbols.globals.has(name) ||
        (binding.role !== "index" &&
          [...symbols.uses.values()].some((other) => other.role === "index" && other.name === name));
  if (isTaken) return { refusal: `The model has a name ${name} already.` };

  const meant = readingOf(analysis, (other) => (other === binding ? name : other.name));
  const places = symbols.placesOf(binding);
  let reason = "a part of the model would be read in another way";
  for (const gap of IS_SHORT.test(name) ? ["", " ", "*"] : [" ", "", "*"]) {
    const spelt = spell(text, places, newName, gap);
    const parts = places.map(({ start }, k) => text.slice(places[k - 1]?.end ?? 0, start) + spelt[k]);
    const copy = new Analysis(parts.join("") + text.slice(places.at(-1)?.end), front.source.file);
    if (!hasFaults(copy) && readingOf(copy, (other) => other.name) === meant)
      return places.map((span, k) => ({ range: rangeOf(span), newText: spelt[k] }));
    reason = [...copy.bound.faults, ...copy.program.diagnostics].find(isError)?.message ?? reason;
  }
  if (binding.role === "inferred" && !IS_SHORT.test(name)) reason = "only a var line makes a variable of a longer name";
  return { refusal: `${binding.name} cannot be called ${name}: ${reason}.` };
}
