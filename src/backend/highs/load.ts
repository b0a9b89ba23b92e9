import type { Highs, InitOptions } from "highs";

export type HighsFactory = (options?: InitOptions) => Promise<Highs>;

let provide = async (): Promise<HighsFactory> => (await import("highs")).default;
let loading: Promise<Highs> | undefined;

/** A thread has no modules of its own to import, and is told how to come by this one. */
export function provideHighs(provider: () => Promise<HighsFactory>): void {
  provide = provider;
}

/** The first call loads and compiles its 3.5 MB. One that fails is tried again by the next. */
export function loadHighs(): Promise<Highs> {
  loading ??= provide().then((create) => create());
  loading.catch(forgetHighs);
  return loading;
}

/** A trap leaves the instance unusable. */
export function forgetHighs(): void {
  loading = undefined;
}
