import katex from "katex";
import "katex/dist/katex.min.css";
import type { Explanation } from "qcqp";
import type { Matrices } from "../analysis/matrices.js";
import { button, html, type Child } from "../dom.js";
import { countOf, formatNumber } from "./numbers.js";
import { heatTable, row, table } from "./values.js";

/** Typesetting runs on the page's own thread, and a longer formula would hold it up. */
const LONGEST_FORMULA = 12_000;
/** It shows on a light page and on a dark one. */
const PATTERN_COLOUR = "#5c7cfa";

export function formulaView(latex: string): HTMLElement {
  if (latex.length > LONGEST_FORMULA) return html("p", { class: "quiet" }, "This model is too long to typeset here.");
  const formula = html("div", { class: "formula" });
  katex.render(latex, formula, { displayMode: true, throwOnError: false, strict: false });
  return formula;
}

export function explanationView({ text, latex }: Explanation): Child[] {
  return [html("h2", {}, "Cone form"), formulaView(latex.cones), html("h2", {}, "Step by step"), html("pre", {}, text)];
}

function download(content: Blob, name: string): void {
  const address = URL.createObjectURL(content);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function patternView({ width, height, filled }: Matrices["pattern"]): HTMLElement {
  const zoom = Math.min(12, 480 / Math.max(width, height));
  const canvas = html("canvas", {
    width,
    height,
    style: `width: ${zoom * width}px`,
    role: "img",
    "aria-label": "The nonzeros of A",
  });
  const context = canvas.getContext("2d")!;
  context.fillStyle = PATTERN_COLOUR;
  filled.forEach((isFilled, k) => isFilled && context.fillRect(k % width, Math.floor(k / width), 1, 1));
  return canvas;
}

function numbersView({ A, P, b, c }: NonNullable<Matrices["numbers"]>, cones: Matrices["cones"]): Child[] {
  const columns = c.map((_, k) => `x${k + 1}`);
  const rows = cones.flatMap(({ name, rows: count }) => Array.from({ length: count }, (_, k) => (k === 0 ? name : "")));
  return [
    html("h2", {}, "A and b, with c below"),
    heatTable([...A.map((entries, k) => [...entries, b[k]]), c], { rows: [...rows, "c"], columns: [...columns, "b"] }),
    P && html("h2", {}, "The upper triangle of P"),
    P && heatTable(P, { rows: columns, columns }),
  ];
}

export function matricesView({
  rows,
  columns,
  nonzeros,
  cones,
  objective: { scale, offset },
  pattern,
  numbers,
  json,
}: Matrices): Child[] {
  const sizes = `A has ${countOf(rows, "row")}, ${countOf(columns, "column")} and ${countOf(nonzeros.A, "nonzero")}`;
  const shift = offset === 0 ? "" : ` ${offset < 0 ? "−" : "+"} ${formatNumber(Math.abs(offset))}`;
  return [
    formulaView(
      String.raw`\text{minimize}\quad ${nonzeros.P > 0 ? String.raw`\tfrac12 x^\top P x + ` : ""}c^\top x \qquad \text{subject to}\quad Ax + s = b,\ s \in \mathcal K`,
    ),
    html(
      "p",
      {},
      `${sizes}${nonzeros.P > 0 ? `, and P has ${countOf(nonzeros.P, "nonzero")}` : ""}. `,
      `The model's objective is ${formatNumber(scale)} × SCS's${shift}.`,
    ),
    ...(numbers ? numbersView(numbers, cones) : [html("h2", {}, "Nonzeros of A"), patternView(pattern)]),
    html("h2", {}, "Cones"),
    table(
      ["", "rows"],
      cones.map(({ name, rows: count }) => row(name, html("td", {}, count.toLocaleString("en-US")))),
    ),
    html(
      "p",
      {},
      button("Download as JSON", () => download(json, "scs.json")),
    ),
  ];
}
