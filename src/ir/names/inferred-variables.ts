import type { Call, Expression, Name, Statement } from "../../parser/syntax.js";
import { afterTranspose, CORE_FUNCTIONS, hasValue, readingsOf } from "./known.js";
import { Rewriter, TOP_LEVEL, type Surroundings } from "./rewrite.js";
import { findSplits, piecesOf } from "./split.js";
import { asIndexed, isForeignFunction } from "./unknown.js";

const ONE_LETTER = /^\p{L}(\d+|_[\p{L}\p{N}]+)?$/u;

interface Sighting {
  readonly name: Name;
  readonly around: Surroundings;
  readonly call?: Call;
}

/** The T of `x^T` is never a variable. That of `1^T` or `k^T(…)` is one, unless the words of the language are preferred. */
function sightingsIn(expression: Expression, declared: ReadonlySet<string>, prefersWords: boolean): Sighting[] {
  const sightings: Sighting[] = [];
  const read = (name: Name, around: Surroundings, call?: Call): Name[] => {
    sightings.push({ name, around, call });
    return [name];
  };
  new Rewriter({
    read,
    functionOf: ({ name }) => name,
    afterTranspose: (name, around, { base, exponent }) =>
      prefersWords || (base.kind !== "number" && exponent.kind === "name")
        ? afterTranspose(name, declared, around)
        : undefined,
  }).expression(expression, TOP_LEVEL);
  return sightings;
}

const NO_NAMES: ReadonlySet<string> = new Set();

function mayHoldVariable({ name: { name }, around, call }: Sighting): boolean {
  if (around.mustBeData || CORE_FUNCTIONS.has(name) || (call && isForeignFunction(name))) return false;
  return around.indices.size === 0 || asIndexed(name, NO_NAMES, around.indices) === undefined;
}

/** The one new letter that lets a name split, as `x` does in `Ax`. Of several, the one at the end. */
function leftOver({ name, around }: Sighting, known: ReadonlySet<string>): Name | undefined {
  const letters = new Set(name.name.match(/\p{L}(\d+|_[\p{L}\p{N}]+$)?/gu));
  const options = [...letters].flatMap((letter) => {
    if (hasValue(letter, known, around)) return [];
    const [pieces] = findSplits(name.name, (piece) => piece === letter || hasValue(piece, known, around));
    const isPlain = pieces?.some((piece) => piece !== letter);
    return isPlain
      ? piecesOf(name, pieces)
          .filter((piece) => piece.name === letter)
          .slice(-1)
      : [];
  });
  return options.length === 1 ? options[0] : options.find((piece) => name.name.endsWith(piece.name));
}

/** In a model with no `var` line: the unknown one-letter names of the objective, and of the `let`s that it uses. */
export function inferVariables(
  statements: readonly Statement[],
  declared: ReadonlySet<string>,
  prefersWords: boolean,
): Name[] {
  const known = new Set(declared);
  const unvisited = new Map(statements.flatMap((line) => (line.kind === "let" ? [[line.name.name, line.value]] : [])));
  const variables: Name[] = [];
  const readings = ({ name, around, call }: Sighting): string[][] => readingsOf(name.name, known, around, call);
  let pending = statements.flatMap((line) =>
    line.kind === "objective" ? sightingsIn(line.value, declared, prefersWords) : [],
  );

  /** Drops the names that are known by now, and follows the `let`s among them. */
  const settle = (): void => {
    const unknown: Sighting[] = [];
    for (const sighting of pending) {
      const [pieces] = readings(sighting);
      if (!pieces && mayHoldVariable(sighting)) unknown.push(sighting);
      for (const piece of pieces ?? []) {
        const value = unvisited.get(piece);
        unvisited.delete(piece);
        if (value) for (const inner of sightingsIn(value, declared, prefersWords)) pending.push(inner);
      }
    }
    pending = unknown;
  };
  const adopt = (name: Name): void => {
    if (!known.has(name.name)) variables.push(name);
    known.add(name.name);
  };

  for (let count = -1; count < variables.length;) {
    count = variables.length;
    settle();
    for (const { name } of pending) if (ONE_LETTER.test(name.name)) adopt(name);
    if (count < variables.length) continue;
    for (const sighting of pending) {
      const letter = readings(sighting).length === 0 && leftOver(sighting, known);
      if (letter) adopt(letter);
    }
  }
  return variables.sort((a, b) => a.span.start - b.span.start);
}
