import { scaleLinear, type ScaleLinear } from "d3-scale";
import { byId, html, svg, type Child } from "../dom.js";
import { formatNumber } from "./numbers.js";

type Scale = ScaleLinear<number, number>;

interface Axis {
  readonly domain: readonly number[];
  readonly title?: string;
  readonly isWhole?: boolean;
}

export interface Plot {
  readonly description: string;
  /** The width of the area inside the axes over its height. */
  readonly aspect: number;
  readonly x: Axis;
  readonly y: Axis;
  /** The marks, which are clipped to that area. */
  draw(x: Scale, y: Scale): Child[];
  readonly legend?: readonly { readonly name: string; readonly style: string }[];
}

const [LEFT, RIGHT, TOP, BOTTOM] = [52, 8, 8, 24];
const TITLE = 14;
const PADDING = 40;

/** Plots are drawn at about the width at which they are shown, so their text has one size on any screen. */
function outerWidth(): number {
  return Math.max(300, byId("result").parentElement!.clientWidth - PADDING);
}

export function plot({ description, aspect, x, y, draw, legend = [] }: Plot): HTMLElement {
  const width = outerWidth() - LEFT - RIGHT;
  const height = width / aspect;
  const [across, up] = [scaleLinear(x.domain, [0, width]), scaleLinear(y.domain, [height, 0])];
  const columns = across
    .ticks(width / 80)
    .filter((tick) => !x.isWhole || Number.isInteger(tick))
    .flatMap((tick) => [
      svg("line", { class: "grid", x1: across(tick), x2: across(tick), y2: height }),
      svg("text", { x: across(tick), y: height + 16, "text-anchor": "middle" }, formatNumber(tick)),
    ]);
  const rows = up
    .ticks(Math.max(3, height / 55))
    .flatMap((tick) => [
      svg("line", { class: "grid", y1: up(tick), y2: up(tick), x2: width }),
      svg("text", { x: -7, y: up(tick) + 4, "text-anchor": "end" }, formatNumber(tick)),
    ]);
  const viewBox = `${-LEFT} ${-TOP} ${outerWidth()} ${height + TOP + BOTTOM + (x.title ? TITLE : 0)}`;
  const picture = svg(
    "svg",
    { class: "plot", viewBox, role: "img", "aria-label": description },
    ...columns,
    ...rows,
    svg("svg", { width, height }, ...draw(across, up)),
    svg("rect", { class: "frame", width, height }),
    x.title && svg("text", { class: "title", x: width / 2, y: height + BOTTOM + TITLE - 4 }, x.title),
    y.title && svg("text", { class: "title", transform: `translate(${12 - LEFT} ${height / 2}) rotate(-90)` }, y.title),
  );
  const keys = legend.map(({ name, style }) => html("span", {}, html("i", { class: style }), name));
  return html("figure", {}, picture, keys.length > 0 && html("figcaption", {}, ...keys));
}
