import { match } from "ts-pattern";
import { textOf } from "../../diagnostics/span.js";
import { resolvePath } from "../../api/files.js";
import { readEntries } from "../../formats/data/read.js";
import { namesDefinedBy } from "../../ir/names/known.js";
import { resolveNames, withVariancesSettled } from "../../ir/names/resolve.js";
import { didYouMean } from "../../ir/names/suggestion.js";
import type { ParamDeclaration, Statement } from "../../parser/syntax.js";
import { failUsage } from "../faults.js";
import type { Files } from "../files.js";
import { constraintNames, declaredNames, entriesOfKind, type Draft } from "./draft.js";
import { edited, entryOf, withoutDeclaration, type Entry } from "./entry.js";

function membersOf({ statement }: Entry, files: Files): ReadonlyMap<string, unknown> {
  if (statement.kind !== "data") return new Map();
  const path = resolvePath(statement.file.value, undefined);
  return readEntries(files.read(path, statement.file.span), path);
}

/** What the `data` statements give, with later files over earlier ones. */
export function dataInFiles(draft: Draft, files: Files): Map<string, unknown> {
  return new Map(draft.entries.flatMap((entry) => [...membersOf(entry, files)]));
}

/**
 * A `data` file overrides every `param` of the model. So before one of its names gets another value, the session takes
 * the files' values over, and their statements go.
 */
export function freeFromFiles(draft: Draft, names: readonly string[], files: Files): Draft {
  const members = names.length > 0 ? dataInFiles(draft, files) : new Map<string, unknown>();
  if (!names.some((name) => members.has(name))) return draft;
  const comments = entriesOfKind(draft, "data").flatMap(({ above, beside }) => (beside ? [...above, beside] : above));
  const entries = draft.entries.filter(({ statement }) => statement.kind !== "data");
  return { ...draft, entries, header: [...draft.header, ...comments], data: new Map([...members, ...draft.data]) };
}

function withoutData(draft: Draft, names: readonly string[]): Draft {
  return { ...draft, data: new Map([...draft.data].filter(([name]) => !names.includes(name))) };
}

/** The entry less its definitions of these names, or undefined if nothing of it is left. */
function withoutNames(entry: Entry, names: readonly string[]): Entry | undefined {
  const { statement } = entry;
  const defined = namesDefinedBy(statement);
  const place = defined.findIndex(({ name }) => names.includes(name));
  if (place < 0) return entry;
  const hasOthers = (statement.kind === "param" || statement.kind === "var") && defined.length > 1;
  return hasOthers ? withoutNames(withoutDeclaration(entry, statement, place), names) : undefined;
}

/** What a later statement of the same kind replaces it by, apart from the names that it defines. */
function roleOf(statement: Statement): string | undefined {
  return match(statement)
    .with({ kind: "objective" }, { kind: "nonconvex" }, ({ kind }) => kind)
    .with({ kind: "constraint" }, ({ name }) => name && `constraint ${name.name}`)
    .with({ kind: "data" }, ({ file }) => `data ${file.value}`)
    .otherwise(() => undefined);
}

export function parametersOf({ statement }: Entry): readonly ParamDeclaration[] {
  return statement.kind === "param" ? statement.declarations : [];
}

/** After `param c[n]`, the line `param c = [1, 2]` gives the value that was awaited, and the shape stays. */
function withAwaitedShapes(entry: Entry, draft: Draft): Entry {
  const awaiting = draft.entries.flatMap(parametersOf).filter(({ shape, value, file }) => shape && !value && !file);
  return edited(
    entry,
    parametersOf(entry).flatMap(({ name, shape, value, file }) => {
      const earlier = !shape && (value || file) && awaiting.find((other) => other.name.name === name.name);
      return earlier ? [[name.span, textOf(earlier.span)] as const] : [];
    }),
  );
}

/** Adds a statement. It takes the place and the comments of the first one that it replaces whole. */
export function add(before: Draft, typed: Entry, files: Files): Draft {
  const [statement] = withVariancesSettled([typed.statement], [...declaredNames(before)]);
  const entry = withAwaitedShapes({ ...typed, statement }, before);
  const names = namesDefinedBy(entry.statement).map(({ name }) => name);
  const bare = parametersOf(entry)
    .filter(({ value, file }) => !value && !file)
    .map(({ name }) => name.name);
  const valued = names.filter((name) => !bare.includes(name));
  const draft = withoutData(freeFromFiles(before, valued, files), [...valued, ...membersOf(entry, files).keys()]);
  const role = roleOf(entry.statement);
  const rest = draft.entries.map((old) =>
    role !== undefined && roleOf(old.statement) === role ? undefined : withoutNames(old, names),
  );
  const place = rest.indexOf(undefined);
  const entries =
    place < 0
      ? [...rest, entry]
      : rest.with(place, { ...entry, above: [...draft.entries[place].above, ...entry.above] });
  return { ...draft, entries: entries.filter((kept) => kept !== undefined) };
}

function inferredIn(draft: Draft, files: Files): string[] {
  const statements = draft.entries.map(({ statement }) => statement);
  return resolveNames({ statements }, [...draft.data.keys(), ...dataInFiles(draft, files).keys()]).inferred.map(
    ({ name }) => name,
  );
}

/** Variables that only the objective implied would vanish with it, or with the first `var` line. This declares them. */
export function withImpliedVariables(before: Draft, after: Draft, files: Files): Draft | undefined {
  const declared = new Set(declaredNames(after));
  const [earlier, present] = [inferredIn(before, files), inferredIn(after, files)];
  const lost = earlier.filter((name) => !declared.has(name) && !present.includes(name));
  if (lost.length === 0) return undefined;
  return {
    ...after,
    entries: [{ ...entryOf(`var ${[...present, ...lost].join(", ")}`), isImplied: true }, ...after.entries],
  };
}

/** Everything that `drop` takes. */
export function droppable(draft: Draft, files: Files): string[] {
  const others = draft.entries.flatMap(({ statement }) =>
    match(statement)
      .with({ kind: "objective" }, { kind: "nonconvex" }, ({ kind }) => [kind])
      .with({ kind: "data" }, ({ file }) => [file.value])
      .with({ kind: "var" }, ({ declarations }) =>
        declarations.flatMap(({ name, lower, upper, oneOf }) =>
          lower || upper || oneOf ? [`${name.name}.bounds`] : [],
        ),
      )
      .otherwise(() => []),
  );
  return [
    ...new Set([
      ...constraintNames(draft),
      ...declaredNames(draft),
      ...draft.data.keys(),
      ...dataInFiles(draft, files).keys(),
      ...others,
    ]),
  ];
}

/** A constraint goes before a value of the same name. */
export function drop(draft: Draft, name: string, files: Files): Draft {
  const choices = droppable(draft, files);
  if (!choices.includes(name))
    failUsage(`the model has nothing called ${name}`, didYouMean(name, choices) ?? "see the model with :show");
  const constraint = entriesOfKind(draft, "constraint")[constraintNames(draft).indexOf(name)];
  const whole =
    constraint ?? draft.entries.find(({ statement }) => [name, `data ${name}`].includes(roleOf(statement) ?? ""));
  if (whole) return { ...draft, entries: draft.entries.filter((entry) => entry !== whole) };
  const freed = withoutData(freeFromFiles(draft, [name], files), [name]);
  const entries = freed.entries.flatMap((entry) => {
    const { statement } = entry;
    const place =
      statement.kind === "var" ? statement.declarations.findIndex((item) => `${item.name.name}.bounds` === name) : -1;
    if (statement.kind !== "var" || place < 0) return withoutNames(entry, [name]) ?? [];
    const { head, kinds } = statement.declarations[place];
    const free = ["var", textOf(head), ...kinds].join(" ");
    // On a line of its own, since a bare name before a bounded one is refused.
    return statement.declarations.length === 1
      ? edited(entry, [[statement.span, free]])
      : [withoutDeclaration(entry, statement, place), entryOf(free)];
  });
  return { ...freed, entries };
}
