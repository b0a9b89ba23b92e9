import { match, P } from "ts-pattern";
import { type Form, NOTES, type Production } from "./productions.js";

function inSequence(form: Form): string {
  return form.kind === "choice" ? `( ${written(form)} )` : written(form);
}

function written(form: Form): string {
  return match(form)
    .with({ kind: P.union("token", "rule") }, ({ text }) => text)
    .with({ kind: "sequence" }, ({ forms }) => forms.map(inSequence).join(" "))
    .with({ kind: "choice" }, ({ forms }) => forms.map(written).join(" | "))
    .with({ kind: "optional" }, ({ form: inner }) =>
      inner.kind === "repeat" && !inner.between ? `{ ${written(inner.form)} }` : `[ ${written(inner)} ]`,
    )
    .with({ kind: "repeat" }, ({ form: inner, between }) => {
      const again = between ? `${inSequence(between)} ${inSequence(inner)}` : written(inner);
      return `${inSequence(inner)} { ${again} }`;
    })
    .exhaustive();
}

export function ebnf(rules: readonly Production[]): string {
  const width = Math.max(...rules.map(({ name }) => name.length));
  const head = [
    "The grammar of .qcqp models. Generated from the parser by `npm run grammar`; do not edit.",
    "",
    ...NOTES,
  ];
  const body = rules.map(({ name, form }) => `${name.padEnd(width)} = ${written(form)} ;`);
  return ["(*", ...head.map((line) => line && `  ${line}`), "*)", "", ...body, ""].join("\n");
}
