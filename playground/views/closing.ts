import type { Progress } from "qcqp";
import { svg } from "../dom.js";

const [WIDTH, HEIGHT, MARGIN] = [140, 28, 2];
const MOST_REPORTS = 200;

/** The reports of one search. Past a limit every other one is dropped, so they always span the whole of it. */
export function withReport(reports: readonly Progress[], latest: Progress): Progress[] {
  return [...(reports.length < MOST_REPORTS ? reports : reports.filter((_, k) => k % 2 === 0)), latest];
}

/** The best point and the bound against time, as two lines that close in on each other. */
export function closingView(reports: readonly Progress[]): SVGElement | undefined {
  const both = reports.filter(({ objective, bound }) => objective !== undefined && bound !== undefined);
  if (both.length < 2) return undefined;
  const values = both.flatMap(({ objective, bound }) => [objective as number, bound as number]);
  const [low, range] = [Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
  const [first, span] = [both[0].seconds, both[both.length - 1].seconds - both[0].seconds || 1];
  const lineOf = (key: "objective" | "bound"): SVGElement => {
    const points = both.map((report) => [
      (WIDTH * (report.seconds - first)) / span,
      HEIGHT - MARGIN - ((HEIGHT - 2 * MARGIN) * ((report[key] as number) - low)) / range,
    ]);
    return svg("polyline", {
      class: `${key}-line`,
      points: points.map((point) => point.map((at) => at.toFixed(1))).join(" "),
    });
  };
  const size = { width: `${WIDTH}`, height: `${HEIGHT}`, viewBox: `0 0 ${WIDTH} ${HEIGHT}` };
  const label = "The best point and the bound over time";
  return svg(
    "svg",
    { class: "closing", role: "img", "aria-label": label, ...size },
    lineOf("objective"),
    lineOf("bound"),
  );
}
