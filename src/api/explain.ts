import type { Lowered } from "../canon/lower.js";
import type { Stages } from "../pipeline/stages.js";
import type { Explanation } from "../types.js";
import type { Built } from "./front.js";

export function explain(built: Built, lowered: Lowered, stages: Stages, reduction: "auto" | "textbook"): Explanation {
  throw new Error(`not yet ${built} ${lowered} ${stages} ${reduction}`);
}
