import { scaleLinear, type ScaleLinear } from "d3-scale";
import { line } from "d3-shape";
import type { SweepPoint } from "../types.js";
import { pathsOf, type Path } from "./paths.js";
import { counted, formatNumber, printable, shorten } from "./text.js";

type Scale = ScaleLinear<number, number>;

interface Panel {
  readonly title: string;
  readonly top: number;
  readonly bottom: number;
}

const [WIDTH, HEIGHT, LEFT, RIGHT] = [800, 600, 92, 620];
const UPPER: Panel = { title: "objective", top: 24, bottom: 250 };
const LOWER: Panel = { title: "variables", top: 318, bottom: 544 };
const [INK, GRID, FAINT] = ["#24292f", "#e4e7eb", "#b8bfc7"];
const COLOURS = [
  "#1f6fc5",
  "#e07b00",
  "#1a9368",
  "#d1353f",
  "#8452c9",
  "#8a5a3c",
  "#d957a8",
  "#12a5b8",
  "#8f9a12",
  "#3b4a6b",
];
/** More faint paths than this add bytes and nothing to see, and more dots than this hide their line. */
const MOST_PATHS = 300;
const MOST_DOTS = 60;

function escapeXml(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function tag(name: string, attributes: Record<string, string | number>, content?: string): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? +value.toFixed(1) : value}"`,
  );
  return `<${name}${written.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
}

function label(text: string, x: number, y: number, more: Record<string, string> = {}): string {
  return tag("text", { x, y, ...more }, escapeXml(text));
}

function extentOf(values: readonly (number | undefined)[]): [number, number] {
  const known = values.filter((value) => value !== undefined);
  if (known.length === 0) return [0, 1];
  return [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
}

/** Values that differ by less than the solver's accuracy are drawn as the level line that they are. */
function domainOf(values: readonly (number | undefined)[]): [number, number] {
  const [low, high] = extentOf(values);
  const size = Math.max(-low, high) || 1;
  if (high - low <= 1e-6 * size) return [low - size / 10, high + size / 10];
  return [Math.abs(low) < 1e-6 * size ? 0 : low, Math.abs(high) < 1e-6 * size ? 0 : high];
}

function drawAxes({ title, top, bottom }: Panel, parameter: string, x: Scale, y: Scale): string[] {
  const middle = (top + bottom) / 2;
  const heading = { "text-anchor": "middle", "font-weight": "600" };
  return [
    ...y
      .ticks(5)
      .flatMap((tick) => [
        tag("line", { x1: LEFT, x2: RIGHT, y1: y(tick), y2: y(tick), stroke: GRID }),
        label(formatNumber(tick, 9), LEFT - 8, y(tick) + 4, { "text-anchor": "end" }),
      ]),
    ...x
      .ticks(6)
      .flatMap((tick) => [
        tag("line", { x1: x(tick), x2: x(tick), y1: top, y2: bottom, stroke: GRID }),
        label(formatNumber(tick, 9), x(tick), bottom + 18, { "text-anchor": "middle" }),
      ]),
    tag("path", { d: `M${LEFT},${top}V${bottom}H${RIGHT}`, fill: "none", stroke: INK }),
    label(shorten(parameter, 60), (LEFT + RIGHT) / 2, bottom + 40, heading),
    label(title, 20, middle, { ...heading, transform: `rotate(-90 20 ${middle})` }),
  ];
}

/** A point without a value leaves a gap. Round caps make a dot of a point between two gaps. */
function drawPath({ name, values }: Path, across: readonly number[], y: Scale, stroke: string, width: number): string {
  const trace = line<number | undefined>(
    (_, k) => across[k],
    (value) => y(value ?? 0),
  ).defined((value) => value !== undefined);
  const attributes = { d: trace.digits(1)(values) ?? "", fill: "none", stroke, "stroke-width": width };
  return tag("path", attributes, tag("title", {}, escapeXml(name)));
}

/** Those that move most come first, and among those that stand still, the largest. */
function byInterest(paths: readonly Path[]): Path[] {
  const scored = paths.map((path) => {
    const [low, high] = extentOf(path.values);
    return { path, score: high - low + Math.max(-low, high) / 100 };
  });
  return scored.sort((a, b) => b.score - a.score).map(({ path }) => path);
}

function drawLegend(entries: readonly (readonly [name: string, colour: string])[]): string[] {
  return entries.flatMap(([name, stroke], k) => {
    const y = LOWER.top + 8 + 20 * k;
    return [
      tag("line", { x1: RIGHT + 18, x2: RIGHT + 36, y1: y, y2: y, stroke, "stroke-width": 3 }),
      label(shorten(name, 18), RIGHT + 44, y + 4),
    ];
  });
}

function drawVariables(paths: readonly Path[], across: readonly number[], y: Scale): string[] {
  const ranked = byInterest(paths);
  const leading = new Set(ranked.slice(0, COLOURS.length));
  const named = paths.filter((path) => leading.has(path));
  const others = paths.length - named.length;
  const legend = named.map(({ name }, k) => [name, COLOURS[k]] as const);
  return [
    ...ranked.slice(COLOURS.length, MOST_PATHS).map((path) => drawPath(path, across, y, FAINT, 1)),
    ...named.map((path, k) => drawPath(path, across, y, COLOURS[k], 2)),
    ...drawLegend(others > 0 ? [...legend, [counted(others, "other"), FAINT]] : legend),
  ];
}

/** A cross on the axis marks each point that has no optimum, with a note of its status. */
function drawGaps(points: readonly SweepPoint[], x: Scale): string[] {
  const gaps = points.filter(({ result }) => result.status !== "optimal");
  const cross = (at: number, level: number): string =>
    tag("path", { d: `M${(at - 3).toFixed(1)},${level - 3}l6,6m0,-6l-6,6`, stroke: COLOURS[3], "stroke-width": 1.5 });
  const statuses = [...new Set(gaps.map(({ result }) => result.status))];
  return [
    ...gaps.map(({ value }) => cross(x(value), UPPER.bottom)),
    ...statuses.flatMap((status, k) => [
      cross(RIGHT + 27, UPPER.top + 8 + 20 * k),
      label(status, RIGHT + 44, UPPER.top + 12 + 20 * k),
    ]),
  ];
}

/** The objective against the parameter, above the variables' paths. Its own background keeps it legible on a dark page. */
export function sweepSvg(parameter: string, points: readonly SweepPoint[]): string {
  const checked = points.map((point) =>
    point.result.status === "optimal"
      ? point
      : { ...point, result: { ...point.result, objective: undefined, variables: {} } },
  );
  const objective: Path = { name: "objective", values: checked.map(({ result }) => result.objective) };
  const paths = pathsOf(checked);
  const x = scaleLinear(domainOf(points.map(({ value }) => value)), [LEFT, RIGHT]);
  const across = points.map(({ value }) => x(value));
  const upper = scaleLinear(domainOf(objective.values), [UPPER.bottom, UPPER.top]).nice(5);
  const lower = scaleLinear(domainOf(paths.flatMap(({ values }) => extentOf(values))), [LOWER.bottom, LOWER.top]).nice(
    5,
  );
  const dots = objective.values.flatMap((value, k) =>
    value === undefined || points.length > MOST_DOTS
      ? []
      : [tag("circle", { cx: across[k], cy: upper(value), r: 3, fill: COLOURS[0] })],
  );
  const parts = [
    tag("title", {}, escapeXml(`The objective and the variables against ${parameter}`)),
    tag("rect", { width: WIDTH, height: HEIGHT, rx: 8, fill: "#ffffff" }),
    ...drawAxes(UPPER, parameter, x, upper),
    drawPath(objective, across, upper, COLOURS[0], 2),
    ...dots,
    ...drawGaps(points, x),
    ...drawAxes(LOWER, parameter, x, lower),
    ...drawVariables(paths, across, lower),
  ];
  const frame = {
    xmlns: "http://www.w3.org/2000/svg",
    width: WIDTH,
    height: HEIGHT,
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    role: "img",
  };
  const look = {
    "font-family": "system-ui, sans-serif",
    "font-size": 13,
    fill: INK,
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  };
  return `${tag("svg", { ...frame, ...look }, `\n${parts.join("\n")}\n`)}\n`;
}
