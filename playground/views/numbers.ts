/** With a true minus sign. A result has null for what is infinite or undefined. */
export function formatNumber(value: number | null, digits: number = 6): string {
  if (value === null) return "—";
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9);
  return (isPlain ? String(rounded) : rounded.toExponential()).replace(/^-/, "−");
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(1000 * seconds, 2)} ms` : `${seconds.toFixed(1)} s`;
}

export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** The least and the largest of the values and 0. */
export function extentOf(values: readonly (number | null)[]): [number, number] {
  let [least, largest] = [0, 0];
  for (const value of values) [least, largest] = [Math.min(least, value ?? 0), Math.max(largest, value ?? 0)];
  return [least, largest];
}
