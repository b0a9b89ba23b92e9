import type { Slider } from "../analysis/questions.js";
import { button, fill, html } from "../dom.js";
import type { Setting } from "../workspace/workspace.js";
import { formatNumber } from "./numbers.js";

const MOST_SLIDERS = 24;

/** From 0 to about twice the value in the text, in a few hundred round steps, and far enough to hold `value`. */
function rangeOf({ base, value, isWhole }: Slider): Record<"min" | "max" | "step", string> {
  const ends = base === 0 ? [-1, 1, value] : [0, 2 * base, value];
  const [least, largest] = [Math.min(...ends), Math.max(...ends)];
  const step = Math.max(isWhole ? 1 : 0, Number(`1e${Math.floor(Math.log10(largest - least)) - 2}`));
  const round = (steps: number): string => (steps * step).toPrecision(12);
  return {
    min: isWhole ? "1" : round(Math.floor(least / step)),
    max: round(Math.ceil(largest / step)),
    step: String(step),
  };
}

interface Control {
  readonly element: HTMLElement;
  show(value: number): void;
}

function control(slider: Slider, onMove: (setting: Setting) => void): Control {
  const { name, base, isWhole } = slider;
  const range = html("input", { type: "range", "aria-label": name, ...rangeOf(slider) });
  const field = html("input", { type: "number", "aria-label": `Value of ${name}`, step: isWhole ? 1 : "any" });
  const reset = button("↺", () => move(base), {
    class: "link",
    title: `Back to ${formatNumber(base)}, as in the text`,
    "aria-label": `Reset ${name}`,
  });
  const show = (value: number): void => {
    if (value < Number(range.min) || value > Number(range.max)) Object.assign(range, rangeOf({ ...slider, value }));
    range.value = String(value);
    if (field.valueAsNumber !== value) field.value = String(value);
    reset.style.visibility = value === base ? "hidden" : "visible";
  };
  const move = (value: number): void => {
    if (!Number.isFinite(value)) return;
    show(value);
    onMove({ name, value, base });
  };
  for (const input of [range, field]) input.oninput = () => move(input.valueAsNumber);
  return { element: html("div", { class: "slider" }, html("code", {}, name), range, field, reset), show };
}

/** The controls stay the same elements while the parameters do, so a drag goes on through each new answer. */
export class Sliders {
  private signature?: string;
  private controls: Control[] = [];

  constructor(
    private readonly parent: HTMLElement,
    private readonly onMove: (setting: Setting) => void,
  ) {}

  show(all: readonly Slider[]): void {
    const sliders = all.slice(0, MOST_SLIDERS);
    const signature = JSON.stringify(sliders.map(({ name, base, isWhole }) => [name, base, isWhole]));
    if (signature !== this.signature) {
      [this.signature, this.controls] = [signature, sliders.map((slider) => control(slider, this.onMove))];
      fill(this.parent, ...this.controls.map(({ element }) => element));
    }
    sliders.forEach(({ value }, k) => this.controls[k].show(value));
  }
}
