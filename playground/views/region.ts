import type { Point, Segment } from "../analysis/contour.js";
import { ASPECT } from "../analysis/convex-set.js";
import type { Region } from "../analysis/region.js";
import { svg } from "../dom.js";
import { formatNumber } from "./numbers.js";
import { plot } from "./plot.js";

export function regionView(
  { axes, box: { centre, half }, polygons, boundaries, stretches, levels, bestLevel, point }: Region,
  pointName: string,
): HTMLElement {
  const [x, y] = axes.map((title, k) => ({ title, domain: [centre[k] - half[k], centre[k] + half[k]] }));
  return plot({
    description: `The feasible region over ${axes.join(" and ")}`,
    aspect: ASPECT,
    x,
    y,
    legend: [
      ...((stretches ?? polygons).some(({ length }) => length > 0)
        ? [{ name: "feasible", style: stretches ? "stretch" : "feasible" }]
        : []),
      ...boundaries.map(({ name }, k) => ({ name, style: `series-${k}` })),
      ...(bestLevel.length > 0 ? [{ name: "objective", style: "best-level" }] : []),
      ...(point ? [{ name: pointName, style: "optimum" }] : []),
    ],
    draw(across, up) {
      const through = (points: readonly Point[]): string =>
        points.map(([a, b], k) => `${k ? "L" : "M"}${across(a).toFixed(1)} ${up(b).toFixed(1)}`).join("");
      const strokes = (style: string, segments: readonly Segment[]): SVGElement =>
        svg("path", { class: `line ${style}`, d: segments.map(through).join("") });
      return [
        strokes("level", levels),
        svg("path", { class: stretches ? "feasible faint" : "feasible", d: polygons.map(through).join("") }),
        stretches && svg("path", { class: "line stretch", d: stretches.map(through).join("") }),
        ...boundaries.map(({ segments }, k) => strokes(`series-${k}`, segments)),
        strokes("best-level", bestLevel),
        point &&
          svg(
            "circle",
            { class: "optimum", cx: across(point[0]), cy: up(point[1]), r: 6 },
            svg("title", {}, point.map((value, k) => `${axes[k]} = ${formatNumber(value)}`).join(", ")),
          ),
      ];
    },
  });
}
