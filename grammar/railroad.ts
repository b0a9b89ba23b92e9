import { match } from "ts-pattern";
import { type Form, NOTES, type Production } from "./productions.js";

/** A piece of track, drawn with its entry at (0, 0) and its exit at (width, 0). */
interface Track {
  readonly width: number;
  readonly above: number;
  readonly below: number;
  readonly svg: string;
}

/** The radius of a bend, and the room between neighbours. */
const BEND = 10;
const LETTER_WIDTH = 8;
const HALF_BOX = 11;
const EMPTY: Track = { width: 0, above: 0, below: 0, svg: "" };

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h2 { font: 600 15px ui-monospace, monospace; margin: 1.6rem 0 0.2rem }
svg { max-width: 100%; height: auto }
path, rect { fill: none; stroke: #566274; stroke-width: 1.5 }
text { font: 13px ui-monospace, monospace; text-anchor: middle; fill: #1c2430 }
.spelling { fill: #e2f3e4 } .class { fill: #fdf1d6 } .rule { fill: #e3ecfb } a:hover .rule { fill: #c4d7f8 }
`;

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function path(steps: string): string {
  return `<path d="${steps}"/>`;
}

/** A quarter circle. */
function bend(right: 1 | -1, down: 1 | -1, isClockwise: boolean): string {
  return `a${BEND} ${BEND} 0 0 ${Number(isClockwise)} ${right * BEND} ${down * BEND}`;
}

function moved({ svg }: Track, x: number, y: number): string {
  return svg && `<g transform="translate(${x} ${y})">${svg}</g>`;
}

function box(text: string, style: "spelling" | "class" | "rule"): Track {
  const width = text.length * LETTER_WIDTH + 2 * BEND;
  const corner = style === "rule" ? 2 : HALF_BOX;
  const frame = `<rect class="${style}" y="${-HALF_BOX}" width="${width}" height="${2 * HALF_BOX}" rx="${corner}"/>`;
  const svg = `${frame}<text x="${width / 2}" y="4">${escape(text)}</text>`;
  return { width, above: HALF_BOX, below: HALF_BOX, svg: style === "rule" ? `<a href="#${text}">${svg}</a>` : svg };
}

function sequence(tracks: readonly Track[]): Track {
  return tracks.reduce((left, right) => ({
    width: left.width + BEND + right.width,
    above: Math.max(left.above, right.above),
    below: Math.max(left.below, right.below),
    svg: left.svg + path(`M${left.width} 0h${BEND}`) + moved(right, left.width + BEND, 0),
  }));
}

/** A track in the middle of a straight line from `x` to `x + width`. */
function centred(track: Track, x: number, y: number, width: number): string {
  const margin = (width - track.width) / 2;
  return path(`M${x} ${y}h${margin}m${track.width} 0h${margin}`) + moved(track, x + margin, y);
}

/** The first track runs straight on, and the others branch off below it. */
function choice([first, ...others]: readonly Track[]): Track {
  const inner = Math.max(first.width, ...others.map(({ width }) => width));
  let svg = centred(first, 0, 0, inner + 4 * BEND);
  let below = first.below;
  for (const track of others) {
    const y = Math.max(2 * BEND, below + BEND + track.above);
    const drop = y - 2 * BEND;
    svg += path(
      `M0 0${bend(1, 1, true)}v${drop}${bend(1, 1, false)}m${inner} 0${bend(1, -1, false)}v${-drop}${bend(1, -1, true)}`,
    );
    svg += centred(track, 2 * BEND, y, inner);
    below = y + track.below;
  }
  return { width: inner + 4 * BEND, above: first.above, below, svg };
}

/** The way back runs below, through `back`. */
function loop(forth: Track, back: Track): Track {
  const inner = Math.max(forth.width, back.width);
  const y = Math.max(2 * BEND, forth.below + BEND + back.above);
  const drop = y - 2 * BEND;
  const turns = `M${BEND + inner} 0${bend(1, 1, true)}v${drop}${bend(-1, 1, true)}m${-inner} 0${bend(-1, -1, true)}v${-drop}${bend(1, -1, true)}`;
  const svg = centred(forth, 0, 0, inner + 2 * BEND) + path(turns) + centred(back, BEND, y, inner);
  return { width: inner + 2 * BEND, above: forth.above, below: y + back.below, svg };
}

function trackOf(form: Form): Track {
  return match(form)
    .with({ kind: "token" }, ({ text }) =>
      text.startsWith('"') ? box(text.slice(1, -1), "spelling") : box(text, "class"),
    )
    .with({ kind: "rule" }, ({ text }) => box(text, "rule"))
    .with({ kind: "sequence" }, ({ forms }) => sequence(forms.map(trackOf)))
    .with({ kind: "choice" }, ({ forms }) => choice(forms.map(trackOf)))
    .with({ kind: "optional" }, ({ form: inner }) =>
      choice([EMPTY, ...(inner.kind === "choice" ? inner.forms : [inner]).map(trackOf)]),
    )
    .with({ kind: "repeat" }, ({ form: inner, between }) => loop(trackOf(inner), between ? trackOf(between) : EMPTY))
    .exhaustive();
}

function diagram({ name, form }: Production): string {
  const stop: Track = { width: 0, above: BEND, below: BEND, svg: path("M0 -7v14") };
  const track = sequence([stop, trackOf(form), stop]);
  const [width, height] = [track.width + BEND, track.above + track.below + BEND];
  const frame = `width="${width}" height="${height}" viewBox="${-BEND / 2} ${-track.above - BEND / 2} ${width} ${height}"`;
  return `<h2 id="${name}">${name}</h2>\n<svg ${frame}>${track.svg}</svg>`;
}

/** One page with a diagram for each rule. It has no script, and loads nothing. */
export function railroad(rules: readonly Production[]): string {
  return [
    "<!doctype html>",
    "<!-- Generated from the parser by `npm run grammar`; do not edit. -->",
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    "<title>The grammar of qcqp</title>",
    `<style>${STYLE}</style>`,
    "<h1>The grammar of qcqp</h1>",
    "<p>Follow a track from left to right. Green is typed as it stands, yellow is a class of tokens, and blue links to a rule.</p>",
    `<ul>${NOTES.map((note) => `\n<li>${escape(note)}</li>`).join("")}\n</ul>`,
    ...rules.map(diagram),
    "</html>",
    "",
  ].join("\n");
}
